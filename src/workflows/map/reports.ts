import type { MapEdge, MapResult, MapSection } from '../../report/map-result.ts';

export interface ArchitectReport extends Pick<MapResult, 'summary' | 'questions' | 'judgement' | 'manualChecks'> {
  /** `from` names computed sections that are taken whole. */
  sections: (MapSection & { from: string[]; files: string[] })[];
  roles: { path: string; role: 'entry' | 'core' | 'infrastructure' }[];
  requirements: string[];
}

export interface AnalystReport {
  files: { path: string; section?: string; note?: string }[];
  edges: Omit<MapEdge, 'confidence'>[];
}

export interface TieReport {
  choices: { path: string; section: string }[];
}

export interface MapperReport {
  ratings: Pick<MapResult['requirements'][number], 'id' | 'coverage' | 'paths' | 'note'>[];
}

/** What the agents said. A job that failed has no report here. */
export interface Reports {
  architect?: ArchitectReport;
  analysts: AnalystReport[];
  ties?: TieReport;
  mappers: MapperReport[];
}

import { expect, it } from 'vitest';
import { extractReport } from '../../src/engine/extract-report.ts';

const report = { job: 'r1.a', findings: [{ quote: 'if (a) { "}" \\ ```' }] };
const json = JSON.stringify(report);

it.each([
  json,
  `The code has \`{"a": 1\` and { braces }.\n\`\`\`json\n${json}\n\`\`\`\nAlso {"note": 1}.`,
  `A draft: {"job": "r1.a"}. Final: ${json}`,
])('finds the report in %s', (text) => {
  expect(extractReport(text)).toEqual({ report });
});

it.each([
  ['Nothing here.', 'no JSON object'],
  [json.slice(0, -2), 'does not parse'],
  [`${json} Corrected: {"job": "r1.a",}`, 'does not parse'],
  [`${json} Corrected: {"findings": [], "job": "r1.a",}`, 'does not parse'],
  ['{"'.repeat(400_000), 'does not parse'],
])('says what is wrong with case %#', (text, fault) => {
  expect(extractReport(text).fault).toContain(fault);
});

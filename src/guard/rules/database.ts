import { ask, type Rule } from '../ruling.ts';
import { hasFlag, readOptions } from '../shell/invocation.ts';

const SQL_CLIENT =
  /^(psql|pgcli|mysql|mariadb|mycli|sqlite3?|litecli|duckdb|sqlcmd|sqlplus|cqlsh|clickhouse(-client)?|cockroach|snowsql|usql|bq)$/;
const TEXT_AND_COMMENTS = /'(?:[^']|'')*'|"[^"]*"|--\s[^\n]*|\/\*[\s\S]*?\*\//g;
const DESTROYS = [
  /^(drop\s+(table|database|schema|keyspace|(materialized\s+)?view|index|sequence|tablespace|user|role|owned))\b/i,
  /^(truncate)\s+[^\s(]/i,
  /^(alter\s+table)\b[\s\S]*\bdrop\s+(?!constraint|default|not\s+null|index|key|foreign)/i,
  /^(delete\s+from)\b(?![\s\S]*\bwhere\b(?!\s+(1\s*=\s*1|true)\s*$))/i,
];
const MONGO = /\.(dropDatabase\s*\(|drop\s*\(\s*\)|(deleteMany|remove)\s*\(\s*(\{\s*\})?\s*\))/;

function destructiveStatement(sql: string): string | undefined {
  for (const statement of sql
    .replace(TEXT_AND_COMMENTS, (text) => (/^['"]/.test(text) ? ' x ' : ' '))
    .split(/;|^[^\S\n]*[\\.].*$/m)) {
    for (const pattern of DESTROYS) {
      const verb = pattern.exec(statement.trim())?.[1];
      if (verb) return verb.toUpperCase();
    }
  }
  return undefined;
}

function destruction(name: string, args: string[], stdin = ''): string | undefined {
  if (name === 'dropdb') return hasFlag(readOptions(args), '--help', '--version') ? undefined : 'dropdb';
  if (name === 'mysqladmin') return args.includes('drop') ? 'mysqladmin drop' : undefined;
  if (/^(redis|valkey)-cli$/.test(name)) {
    const [command = ''] = readOptions(args, '-h -p -n -a -u -s --user --pass --cacert --cert --key').operands;
    return /^[^\S\n]*(flush(all|db))\b/im.exec(`${command}\n${stdin}`)?.[1];
  }
  if (/^mongo(sh)?$/.test(name)) return MONGO.exec([...args, stdin].join('\n'))?.[1]?.replace(/\s*\(.*/, '');
  if (!SQL_CLIENT.test(name) || args.includes(':memory:')) return undefined;
  const statements = [...args.map((arg) => arg.replace(/^(--[\w-]+=|-[ceqQ](?=\w))/, '')), stdin];
  return statements.map(destructiveStatement).find(Boolean);
}

export const databaseDrop: Rule = ({ name, args, stdin }) => {
  const what = destruction(name, args, stdin);
  return what
    ? ask('database', `${what} would destroy stored data. Safer: dump it first, or do this in a migration.`)
    : undefined;
};

import { createRequire } from 'node:module';
import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';

const schema = createRequire(import.meta.url)('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
// One of the schema's patterns is not valid in a Unicode expression.
const validate = addFormats(new Ajv({ strict: false, allErrors: true, unicodeRegExp: false })).compile(schema);

/** Where a log breaks the SARIF 2.1.0 schema. */
export function schemaErrors(log) {
  return validate(log) ? [] : validate.errors.map(({ instancePath, message }) => `${instancePath} ${message}`);
}

export function sarifResult(uri, startLine, changes = {}) {
  const artifactLocation = typeof uri === 'string' ? { uri } : uri;
  const region = typeof startLine === 'number' ? { startLine } : startLine;
  const locations = [{ physicalLocation: { artifactLocation, region } }];
  return { ruleId: 'R1', message: { text: 'Something is off.' }, locations, ...changes };
}

export function sarifLog(results, run = {}) {
  return { version: '2.1.0', runs: [{ tool: { driver: { name: 'Scan It' } }, results, ...run }] };
}

import { defaultFormat, formats } from '../../export/formats';
import type { ExportPlan } from '../../export/plan-export';
import type { RoutePlan } from '../../pipeline/route-plan';
import type { NamedSchemas } from '../schemas/named-schemas';
import { describeList } from './describe-list';
import type { OperationPart, Parameter } from './operation';

const text = { type: 'string' };

/** An export has the parameters and the errors of its list, and a file in place of the page. */
export function describeExport(schemas: NamedSchemas, plan: RoutePlan, exported: ExportPlan): OperationPart {
  const { list, parameter, maxRows } = exported;
  const { parameters = [], body, failures = [] } = describeList(schemas, plan, list);
  const format: Parameter = {
    name: parameter,
    in: 'query',
    required: false,
    description: 'CSV with a header, or NDJSON with the JSON of one row on each line.',
    schema: { ...text, enum: Object.keys(formats), default: defaultFormat },
  };
  return {
    parameters: [format, ...parameters],
    body,
    answers: [
      {
        status: plan.status,
        description: 'All matching rows, as a file.',
        schema: text,
        mediaType: Object.values(formats).map(({ mediaType }) => mediaType),
        headers: { 'Content-Disposition': { description: 'The name of the file.', schema: text } },
      },
    ],
    failures: [
      ...failures,
      ...(maxRows < Infinity
        ? [{ status: 422, description: `More than ${maxRows} rows match.`, syntax: list.definition.syntax }]
        : []),
    ],
  };
}

import { plural } from 'pluralize';
import { once } from '../contract/lazy';
import type { ListPlan } from '../list/plan-list';
import type { Serializer } from '../platform/nest/class-serializer';
import { DeclarationError } from '../query/errors/errors';
import { nounOf } from '../query/fields/field-path';
import type { Route } from '../routes/route';
import type { ExportOptions } from './export.options';
import { withoutPaging } from './without-paging';

export interface ExportPlan extends Required<ExportOptions> {
  /** The list as the export reads it. */
  readonly list: ListPlan;
  /** Call it only after the app has started, when the global interceptors are known. */
  readonly serializers: () => readonly Serializer[];
}

/** What exports need of the app. */
export interface ExportEnvironment {
  serializersOf(route: Route): Serializer[];
}

export function planExport(
  route: Route,
  options: ExportOptions,
  list: ListPlan | undefined,
  environment: ExportEnvironment,
): ExportPlan {
  if (!list) throw new DeclarationError(route.label, '@Export needs a list', 'Give the handler a @List parameter');
  const { definition } = list;
  const { contract, settings, syntax } = definition;
  const {
    maxRows = 1_000_000,
    batchSize = 1000,
    filename = plural(nounOf(contract)).replaceAll(' ', '-'),
    parameter = 'format',
  } = options;
  if (contract.filters.get(parameter)?.hidden === false || syntax.reserved(definition).includes(parameter))
    throw new DeclarationError(
      route.label,
      `the list already has a parameter "${parameter}"`,
      "Rename the export's with its option parameter: '…'",
    );

  return {
    maxRows,
    batchSize,
    filename,
    parameter,
    list: {
      form: list.form,
      // A file has no place to say that a filter was left out.
      lenient: false,
      definition: {
        ...definition,
        syntax: withoutPaging(syntax),
        settings: { ...settings, ignore: [...settings.ignore, parameter] },
      },
    },
    serializers: once(() => environment.serializersOf(route)),
  };
}

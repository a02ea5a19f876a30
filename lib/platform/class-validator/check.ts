import { IsInt, IsOptional } from 'class-validator';
import { trickFailed } from '../trick-failed';
import { isOptionalMark, rulesOf, storeAsRule, storedInRule, validatorsOf } from './rules';

export function checkClassValidator(): void {
  class Probe {}
  const declaration = {};
  IsOptional()(Probe.prototype, 'count');
  IsInt()(Probe.prototype, 'count');
  storeAsRule(Probe, 'count', declaration);

  const rules = rulesOf(Probe);
  const works =
    rules.some(isOptionalMark) &&
    rules.some((rule) => storedInRule(rule) === declaration) &&
    rules.some((rule) => rule.type === 'customValidation' && validatorsOf(rule)[0]?.name === 'isInt');
  if (!works) throw trickFailed('class-validator', 'its decorators cannot be read');
}

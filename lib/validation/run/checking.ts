import type { ValidationArguments } from 'class-validator';
import type { Issue } from '../../query/errors';
import { escapeHtml } from '../escape-html';
import type { FieldPlan, Instance, NestedPlan, ObjectPlan, Rule } from '../plan/plan';
import { judge } from './judge';
import type { Reading, TypeFault } from './reading';
import { ruleIssue } from './rule-issue';

export interface CheckSettings {
  readonly mostIssues: number;
  readonly stopAtFirstError: boolean;
  /** In an upload, a file is not among the body's fields. */
  readonly filesApart: boolean;
}

/** The second pass: presence, the type faults of the first pass, and class-validator's rules, each run once. */
export class Checking {
  private readonly found: (Issue | Promise<Issue | undefined>)[] = [];
  private certain = 0;
  private readonly toEscape: [Instance, string][] = [];

  constructor(
    private readonly faults: Reading['faults'],
    private readonly settings: CheckSettings,
  ) {}

  /** Every fault, in the order of the fields. Without any, the fields that ask for it are escaped. */
  run(plan: ObjectPlan, instance: Instance, prefix: string): Issue[] | Promise<Issue[]> {
    this.object(plan, instance, prefix, false);
    if (this.found.length === this.certain) return this.finish(this.found as Issue[]);
    return Promise.all(this.found.map(async (issue) => issue)).then((issues) =>
      this.finish(issues.filter((issue) => issue !== undefined)),
    );
  }

  private finish(issues: Issue[]): Issue[] {
    if (issues.length === 0) for (const [instance, name] of this.toEscape) instance[name] = escapeHtml(instance[name]);
    if (!this.settings.stopAtFirstError) return issues;
    return issues.filter((issue, index) => issue.property !== issues[index - 1]?.property);
  }

  /** What `@ValidateIf` excuses is still walked, since it must be escaped all the same. */
  private object(plan: ObjectPlan, instance: Instance, prefix: string, excused: boolean): void {
    const faults = this.faults?.get(instance);
    for (const fieldPlan of plan.fields) {
      const { field, key, nested, conditions } = fieldPlan;
      const value = instance[field.name];
      const typeFaults = faults?.get(key);
      faults?.delete(key);
      const skipped = excused || (conditions.length > 0 && !conditions.every((holds) => holds(instance, value)));
      if (!skipped) this.field(fieldPlan, argumentsOf(plan, fieldPlan, instance), prefix, typeFaults);
      if (value == null) continue;
      // It was not read, so its unknown and read-only keys were not dropped.
      if (skipped && nested && typeFaults) delete instance[field.name];
      else if (nested) this.nested(nested, value, prefix + key, skipped);
      else if (fieldPlan.escapeHtml) this.toEscape.push([instance, field.name]);
    }
    if (excused) return;
    for (const [key, [fault]] of faults ?? []) this.add(fault!.invalid.at(prefix + key, key));
  }

  private nested(nested: NestedPlan, value: unknown, path: string, excused: boolean): void {
    if (this.certain >= this.settings.mostIssues) return;
    if (Array.isArray(value) || value instanceof Map || value instanceof Set) {
      const items = (value instanceof Set ? [...value] : value) as unknown[];
      return items.forEach((item, place) => this.nested(nested, item, `${path}.${place}`, excused));
    }
    const plans = nested.discriminator?.plans;
    const plan = plans ? [...plans.values()].find(({ dto }) => value?.constructor === dto) : nested.plan;
    if (plan && value instanceof plan.dto) this.object(plan, value as Instance, `${path}.`, excused);
  }

  private field(
    plan: FieldPlan,
    validation: ValidationArguments,
    prefix: string,
    typeFaults: TypeFault[] | undefined,
  ): void {
    const value: unknown = validation.value;
    const { key } = plan;
    if (typeFaults) {
      for (const { at, invalid } of typeFaults.slice(0, this.settings.mostIssues)) {
        this.addInOwnWords(plan, validation, invalid.at(prefix + key + at, key + at));
      }
    } else if (value === undefined) {
      if (!plan.required || (this.settings.filesApart && plan.field.type === 'binary')) return;
      this.addInOwnWords(plan, validation, { property: prefix + key, message: `${key} is required`, code: 'required' });
    } else if (value === null) {
      if (plan.nullable) return;
      this.addInOwnWords(plan, validation, {
        property: prefix + key,
        message: `${key} must not be null`,
        code: 'not_nullable',
      });
    } else {
      for (const rule of plan.rules) {
        const verdict = judge(rule, validation);
        if (verdict === true) continue;
        const issue = (): Issue => ruleIssue(rule, { ...validation, constraints: rule.constraints }, prefix + key);
        if (verdict === false) this.add(issue());
        else this.await(verdict.then((valid) => (valid ? undefined : issue())));
        if (verdict === false && this.settings.stopAtFirstError) return;
      }
    }
  }

  /** A missing or mistyped value is one fault, and no custom validator sees it. The app's own message for it is kept. */
  private addInOwnWords({ rules }: FieldPlan, validation: ValidationArguments, issue: Issue): void {
    const failed = rules.filter(
      (rule) => rule.builtIn && rule.message && rule.name.startsWith('is') && !judge(rule, validation),
    );
    const aboutPresence = (rule: Rule) => rule.name === 'isDefined' || rule.name === 'isNotEmpty';
    const rule = failed.find(validation.value == null ? aboutPresence : ({ code }) => code === issue.code) ?? failed[0];
    this.add(
      rule ? ruleIssue(rule, { ...validation, constraints: rule.constraints }, issue.property, issue.code) : issue,
    );
  }

  private add(issue: Issue): void {
    this.found.push(issue);
    this.certain++;
  }

  private await(issue: Promise<Issue | undefined>): void {
    // If a later validator throws, nothing else will ever look at this promise.
    issue.catch(() => undefined);
    this.found.push(issue);
  }
}

function argumentsOf({ name }: ObjectPlan, { field }: FieldPlan, object: Instance): ValidationArguments {
  return { targetName: name, property: field.name, object, value: object[field.name], constraints: [] };
}

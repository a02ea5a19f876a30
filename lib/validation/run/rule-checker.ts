import type { Condition, Rule } from '../../contract/rules/rule';
import { ruleIssue } from '../../contract/rules/rule-issue';
import { runRule, type Subject } from '../../contract/rules/run-rule';
import type { Issue } from '../../query/errors/errors';
import { escapeHtml } from '../../query/values/escape-html';
import type { FieldPlan, Instance, NestedPlan, ObjectPlan } from '../plan/plan';
import type { InputReader, TypeFault } from './input-reader';
import { subtypeOf } from './subtype-of';

export interface CheckSettings {
  readonly mostIssues: number;
  readonly stopAtFirstError: boolean;
  /** In an upload, a file is not among the body's fields. */
  readonly filesApart: boolean;
}

/**
 * The second pass of validation: required fields, the type errors of the first pass, and class-validator's rules, each
 * run once.
 */
export class RuleChecker {
  private readonly found: (Issue | Promise<Issue | undefined>)[] = [];
  private certain = 0;
  private readonly toEscape: [Instance, string][] = [];

  constructor(
    private readonly faults: InputReader['faults'],
    private readonly settings: CheckSettings,
  ) {}

  /**
   * Returns every error, in the order of the fields. If there is none, it escapes the fields that have `escapeHtml`.
   */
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

  /** An object that `@ValidateIf` skips is still walked, since its strings must still be escaped. */
  private object(plan: ObjectPlan, instance: Instance, prefix: string, excused: boolean): void {
    const faults = this.faults?.get(instance);
    for (const fieldPlan of plan.fields) {
      const { name, key, nested, conditions } = fieldPlan;
      const value = instance[name];
      const typeFaults = faults?.get(key);
      faults?.delete(key);
      const skipped = excused || (conditions.length > 0 && !allHold(conditions, instance, value));
      if (!skipped) {
        const subject = { targetName: plan.name, property: name, object: instance, value };
        if (typeFaults || value == null) this.unusable(fieldPlan, subject, prefix, typeFaults);
        else this.rules(fieldPlan, subject, prefix);
      }
      if (value == null) continue;
      // A mistyped nested value was never read, so it still has its unknown and read-only keys. Drop it whole.
      if (skipped && nested && typeFaults) delete instance[name];
      else if (nested) this.nested(nested, value, prefix + key, skipped);
      else if (fieldPlan.escapeHtml) this.toEscape.push([instance, name]);
    }
    if (excused || !faults) return;
    for (const [key, [fault]] of faults) this.add(fault!.invalid.at(prefix + key, key));
  }

  private nested(nested: NestedPlan, value: unknown, path: string, excused: boolean): void {
    if (this.certain >= this.settings.mostIssues) return;
    const plan = nested.discriminator ? subtypeOf(nested, value) : nested.plan;
    if (plan && value instanceof plan.dto) return this.object(plan, value as Instance, `${path}.`, excused);
    const items: unknown = value instanceof Set ? [...value] : value;
    if (!Array.isArray(items) && !(items instanceof Map)) return;
    for (const [place, item] of items.entries()) this.nested(nested, item, `${path}.${place}`, excused);
  }

  private rules({ rules, key }: FieldPlan, subject: Subject, prefix: string): void {
    for (const rule of rules) {
      const verdict = runRule(rule, subject);
      if (verdict === true) continue;
      if (verdict !== false) this.addLater(verdict, rule, subject, prefix + key);
      else {
        this.add(ruleIssue(rule, subject, prefix + key));
        if (this.settings.stopAtFirstError) return;
      }
    }
  }

  /** Reports a missing or mistyped value as a single error. No custom validator sees such a value. */
  private unusable(plan: FieldPlan, subject: Subject, prefix: string, typeFaults: TypeFault[] | undefined): void {
    const { key, field } = plan;
    const property = prefix + key;
    if (typeFaults) {
      for (const { at, invalid } of typeFaults.slice(0, this.settings.mostIssues)) {
        this.add(inOwnWords(plan, subject, invalid.at(property + at, key + at)));
      }
    } else if (subject.value === null) {
      if (!plan.nullable)
        this.add(inOwnWords(plan, subject, { property, message: `${key} must not be null`, code: 'not_nullable' }));
    } else if (plan.required && !(this.settings.filesApart && field.type === 'binary')) {
      this.add(inOwnWords(plan, subject, { property, message: `${key} is required`, code: 'required' }));
    }
  }

  private add(issue: Issue): void {
    this.found.push(issue);
    this.certain++;
  }

  private addLater(verdict: Promise<boolean>, rule: Rule, subject: Subject, property: string): void {
    const issue = verdict.then((valid) => (valid ? undefined : ruleIssue(rule, subject, property)));
    // If a later validator throws, nobody awaits this promise, and a rejection would be unhandled.
    issue.catch(() => undefined);
    this.found.push(issue);
  }
}

function allHold(conditions: readonly Condition[], instance: Instance, value: unknown): boolean {
  return conditions.every((holds) => holds(instance, value));
}

/** Keeps the app's own message for a missing or mistyped value, as in `@IsInt({ message })`. */
function inOwnWords({ rules }: FieldPlan, subject: Subject, issue: Issue): Issue {
  const failed = rules.filter(
    (rule) => rule.builtIn && rule.message && rule.name.startsWith('is') && !runRule(rule, subject),
  );
  const fits = ({ name, code }: Rule) =>
    subject.value == null ? name === 'isDefined' || name === 'isNotEmpty' : code === issue.code;
  const rule = failed.find(fits) ?? failed[0];
  return rule ? ruleIssue(rule, subject, issue.property, issue.code) : issue;
}

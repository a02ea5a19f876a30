import { once } from '../../contract/lazy';
import type { Class, Contract, Field, Relation } from '../../query/fields/contract';
import type { Row } from '../../query/rows/row';
import { joinIfKnown, type Schema } from '../../query/source/schema';
import type { Validator } from '../../validation/create-validator';
import type { InputPlan } from '../../validation/http/plan-input';
import type { ObjectPlan } from '../../validation/plan/plan';
import { planDto } from '../../validation/plan/plan-dto';
import type { BodyMode } from '../../validation/validation.options';
import { bodyDto, generatedId, withOptionalFields } from './body-dto';

/** What a request body may contain for one row: the resource's own row, or one that is written through a relation. */
export class ItemShape {
  /** The id fields, apart from those in `given`. */
  readonly id: readonly Field[];
  readonly hasGeneratedId: boolean;
  readonly initial = once(() => new (this.contract.dto as new () => Row)());
  private readonly plans = new Map<BodyMode, ObjectPlan>();
  private readonly validators = new Map<string, Validator>();

  /**
   * @param given the fields that the path or a parent fills in.
   * @param optional the fields that the path fills in unless the body has them.
   * @param related the shapes that this body has reached so far, since a DTO may lead back to itself.
   */
  constructor(
    readonly contract: Contract,
    readonly input: InputPlan,
    private readonly schema: Schema | undefined,
    private readonly given: readonly Field[],
    private readonly optional: readonly Field[] = [],
    private readonly related = new Map<Relation, ItemShape>(),
  ) {
    this.id = contract.id.filter((field) => !given.includes(field));
    this.hasGeneratedId = generatedId(contract, given, schema).length > 0;
  }

  plan(mode: BodyMode): ObjectPlan {
    if (!this.plans.has(mode)) this.plans.set(mode, planDto(this.dto(mode), { ...this.input.settings(), mode }));
    return this.plans.get(mode)!;
  }

  /**
   * @param optional the fields that this request may leave out. Validators are cached by this list, which stays bounded
   * because an app's scopes and rules allow only a few combinations.
   */
  validator(mode: BodyMode, optional: readonly string[] = []): Validator {
    const key = `${mode} ${optional.join()}`;
    let validator = this.validators.get(key);
    if (!validator)
      this.validators.set(
        key,
        (validator = this.input.validatorOf(withOptionalFields(this.dto(mode), optional), mode)),
      );
    return validator;
  }

  /** The DTO's own fields that writing a relation fills in. */
  keysOf(relation: Relation): readonly Field[] {
    const join = joinIfKnown(this.schema, this.contract, relation);
    return join?.holder === 'own' ? join.own : [];
  }

  of(relation: Relation): ItemShape {
    let shape = this.related.get(relation);
    if (!shape) {
      const join = joinIfKnown(this.schema, this.contract, relation);
      const given = join?.holder === 'related' ? join.related : [];
      shape = new ItemShape(
        relation.target,
        this.input,
        join && this.schema!.related(relation),
        given,
        [],
        this.related,
      );
      this.related.set(relation, shape);
    }
    return shape;
  }

  private dto(mode: BodyMode): Class<object> {
    const names = this.optional.filter((field) => !field.hidden && !field.readOnly).map(({ name }) => name);
    return withOptionalFields(bodyDto(this.contract, this.given, this.schema, mode), mode === 'create' ? names : []);
  }
}

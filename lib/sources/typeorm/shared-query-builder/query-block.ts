import type { EntityMetadata, EntityTarget, ObjectLiteral } from 'typeorm';
import { combine, conditionOf, type Operator } from './condition';
import { mergeJoins, relationPath, type Join } from './join';
import { misuse } from './misuse';
import { assertList } from './parameters';
import { mergeParts, NO_PARTS, type Parts } from './parts';
import type { QueryScope } from './query-scope';

/** A relation (`user.address`), entity, table or bracketed subquery; its alias; an ON condition and its values. */
export type JoinArguments = [
  target: EntityTarget<ObjectLiteral>,
  alias: string,
  condition?: string,
  parameters?: ObjectLiteral,
];

/** The methods that a shared query and its proposals both have. `Nested` is the class of a proposal. */
export abstract class QueryBlock<Nested extends QueryBlock<Nested>> {
  protected parts = NO_PARTS;

  protected constructor(protected readonly scope: QueryScope) {}

  /** Whether the entity is selected from or joined, lazily or not. */
  hasEntity(entity: EntityTarget<ObjectLiteral>): boolean {
    return this.aliasesOf(entity).length > 0;
  }

  /** The entity's alias. Throws unless it has exactly one. */
  aliasOf(entity: EntityTarget<ObjectLiteral>): string {
    const [alias, ...others] = this.aliasesOf(entity);
    if (alias === undefined) throw misuse(`${nameOf(entity)} is not in the query`, 'Join it, or ask hasEntity() first');
    if (others.length > 0) {
      throw misuse(`${nameOf(entity)} has the aliases ${[alias, ...others].join(', ')}`, 'Write the one you mean');
    }
    return alias;
  }

  /** The entity class behind an alias (for an `EntitySchema` without a class, its name), if there is one. */
  entityOf(alias: string): EntityTarget<ObjectLiteral> | undefined {
    return this.aliases().get(alias)?.target;
  }

  /**
   * Returns `alias.property` for a column or relation of an entity in the query.
   * @example query.path(Building, 'name'); // 'building.name'
   */
  path<Entity extends ObjectLiteral>(
    entity: EntityTarget<Entity>,
    property: NoInfer<Extract<keyof Entity, string> | `${Extract<keyof Entity, string>}.${string}`>,
  ): string {
    const alias = this.aliasOf(entity);
    const metadata = this.scope.dataSource.getMetadata(entity);
    if (!metadata.findColumnWithPropertyPath(property) && !metadata.findRelationWithPropertyPath(property)) {
      throw misuse(`${metadata.name} has no column or relation "${property}"`, 'Use a mapped property');
    }
    return `${alias}.${property}`;
  }

  /**
   * Binds a value under a unique name and returns its placeholder. An array becomes a list for `IN`.
   * @example query.andWhere(`user.role IN (${query.bind(roles)})`);
   */
  bind(value: unknown): string {
    const label = 'the value given to bind()';
    if (Array.isArray(value)) assertList(label, value);
    return `:${Array.isArray(value) ? '...' : ''}${this.scope.parameters.add(label, value)}`;
  }

  /**
   * Adds a condition in its own brackets, or merges a proposal. The parameters belong to this condition alone.
   * @example query.andWhere('user.name = :text OR user.email = :text', { text });
   */
  andWhere(condition: string | Nested, parameters?: ObjectLiteral): this {
    return this.addCondition('where', 'AND', condition, parameters);
  }

  /** Like `andWhere`, but adds to HAVING. All the conditions of a proposal go to HAVING. */
  andHaving(condition: string | Nested, parameters?: ObjectLiteral): this {
    return this.addCondition('having', 'AND', condition, parameters);
  }

  /** Joins, dropping rows that have no match. The same join may be declared many times, and is made once. */
  innerJoin(...join: JoinArguments): this {
    return this.addJoin('innerJoin', false, join);
  }

  /** As `innerJoin`, but keeps rows that have no match. */
  leftJoin(...join: JoinArguments): this {
    return this.addJoin('leftJoin', false, join);
  }

  /** Selects an alias, a column, or an expression under a name. */
  addSelect(selection: string, name?: string): this {
    return this.change({ select: [...this.parts.select, { sql: this.scope.parameters.isolate(selection), name }] });
  }

  /** Groups by a column or an expression. */
  addGroupBy(expression: string): this {
    return this.change({ groupBy: [...this.parts.groupBy, this.scope.parameters.isolate(expression)] });
  }

  /** Adds a sort key after the existing ones. */
  addOrderBy(expression: string, direction: 'ASC' | 'DESC' = 'ASC', nulls?: 'NULLS FIRST' | 'NULLS LAST'): this {
    const sql = this.scope.parameters.isolate(expression);
    return this.change({ orderBy: [...this.parts.orderBy, { sql, direction, nulls }] });
  }

  /** Passes this block's parts to `merge`, which adds them to another block. Only a proposal supports this. */
  protected mergeInto(_merge: (parts: Parts) => void): void {
    throw misuse('a whole query is used as a condition', 'Pass a proposal, or the SQL of a subquery');
  }

  protected change(parts: Partial<Parts>): this {
    this.parts = { ...this.parts, ...parts };
    return this;
  }

  protected addCondition(
    clause: 'where' | 'having',
    operator: Operator,
    condition: string | QueryBlock<Nested>,
    parameters?: ObjectLiteral,
  ): this {
    if (!(condition instanceof QueryBlock)) {
      const added = conditionOf(this.scope.parameters.isolate(condition, parameters));
      return this.change({ [clause]: combine(this.parts[clause], operator, added) });
    }
    if (condition === this) throw misuse('a proposal is used inside itself', 'Use its clone()');
    if (condition.scope !== this.scope) throw misuse('the proposal is for another query', 'Get one from this query');
    if (parameters) throw misuse('parameters are passed with a proposal', 'Pass them with its conditions');
    condition.mergeInto((added) => this.change(mergeParts(this.parts, clause, operator, added)));
    return this;
  }

  protected addJoin(method: Join['method'], lazy: boolean, [target, alias, on, parameters = {}]: JoinArguments): this {
    if (this.scope.wrappedAliases.has(alias)) {
      throw misuse(
        `the wrapped builder already has the alias "${alias}"`,
        'Refer to it without joining, or rename one',
      );
    }
    const metadata = this.metadataOf(target);
    // TypeORM appends its soft-delete test to the condition without brackets.
    const condition = on ? `(${this.scope.parameters.isolate(on, parameters)})` : undefined;
    const isSubquery = typeof target === 'string' && target.startsWith('(');
    const join: Join = {
      method,
      lazy,
      alias,
      metadata,
      condition,
      target: isSubquery ? this.scope.parameters.isolate(target, parameters) : target,
      written: [target, on, { ...parameters }],
    };
    return this.change({ join: mergeJoins(this.parts.join, [join]) });
  }

  private aliases(): Map<string, EntityMetadata | undefined> {
    const joins = [...this.scope.joins(), ...this.parts.join];
    return new Map([...this.scope.wrappedAliases, ...joins.map(({ alias, metadata }) => [alias, metadata] as const)]);
  }

  private aliasesOf(entity: EntityTarget<ObjectLiteral>): string[] {
    if (!this.scope.dataSource.hasMetadata(entity)) return [];
    const wanted = this.scope.dataSource.getMetadata(entity);
    return [...this.aliases()].filter(([, metadata]) => metadata === wanted).map(([alias]) => alias);
  }

  private metadataOf(target: EntityTarget<ObjectLiteral>): EntityMetadata | undefined {
    const path = relationPath(target);
    if (!path) {
      if (this.scope.dataSource.hasMetadata(target)) return this.scope.dataSource.getMetadata(target);
      if (typeof target === 'string') return undefined;
      throw misuse(`${nameOf(target)} is not an entity of the data source`, 'Register it, or pass a subquery as SQL');
    }
    const parent = this.aliases().get(path.parent);
    if (!parent) throw misuse(`no entity has the alias "${path.parent}"`, 'Declare its join first');
    const relation = parent.findRelationWithPropertyPath(path.property);
    if (!relation) throw misuse(`${parent.name} has no relation "${path.property}"`, 'Join one of its relations');
    return relation.inverseEntityMetadata;
  }
}

function nameOf(entity: EntityTarget<ObjectLiteral>): string {
  if (typeof entity === 'string') return entity;
  return 'options' in entity ? entity.options.name : entity.name;
}

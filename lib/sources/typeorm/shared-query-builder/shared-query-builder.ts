import type { ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import { applyParts } from './apply-parts';
import { misuse } from './misuse';
import { Parameters } from './parameters';
import { Proposal } from './proposal';
import { QueryBlock, type JoinArguments } from './query-block';
import { SqlScanner } from './sql-scanner';

/**
 * A TypeORM query that several classes build together. None of them can undo another's conditions or parameters.
 * @example
 * const query = new SharedQueryBuilder(users.createQueryBuilder('user')).lazyLeftJoin('user.address', 'address');
 * query.andWhere(`${query.path(Address, 'city')} = :city`, { city });
 * await query.build().getMany();
 */
export class SharedQueryBuilder<Entity extends ObjectLiteral = ObjectLiteral> extends QueryBlock<Proposal> {
  private readonly wrapped: SelectQueryBuilder<Entity>;
  private readonly scanner: SqlScanner;

  /** Starts from a copy of the builder, with its joins, conditions and settings. */
  constructor(builder: SelectQueryBuilder<Entity>) {
    const { aliases, havings, parameters } = builder.expressionMap;
    // TypeORM can neither bracket nor replace a HAVING, so an OR in it would escape the conditions added later.
    if (havings.length > 0)
      throw misuse('the wrapped builder has a HAVING condition', 'Add it with andHaving after wrapping');
    const scanner = new SqlScanner(builder.connection.driver.escape('name').charAt(0));
    super({
      dataSource: builder.connection,
      parameters: new Parameters(scanner, parameters),
      wrappedAliases: new Map(
        aliases
          .filter(({ type }) => type === 'from' || type === 'join')
          .map((alias) => [alias.name, alias.hasMetadata ? alias.metadata : undefined]),
      ),
      joins: () => this.parts.join,
    });
    this.wrapped = builder.clone();
    this.scanner = scanner;
  }

  /** Declares a left join that is made only if something refers to its alias. */
  lazyLeftJoin(...join: JoinArguments): this {
    return this.addJoin('leftJoin', true, join);
  }

  /** Declares an inner join that is made only if something refers to its alias. It then limits the whole query. */
  lazyInnerJoin(...join: JoinArguments): this {
    return this.addJoin('innerJoin', true, join);
  }

  /** Sets a parameter that all parts of the query can refer to. Giving it another value later throws. */
  setParameter(name: string, value: unknown): this {
    this.scope.parameters.set(name, value);
    return this;
  }

  /** A new, empty proposal for this query. */
  proposal(): Proposal {
    return new Proposal(this.scope);
  }

  /**
   * Returns a proposal that joins the conditions with OR. Empty and used proposals are left out.
   * @example query.andWhere(query.anyOf(byName, byCity));
   */
  anyOf(...conditions: (string | Proposal)[]): Proposal {
    return conditions.reduce<Proposal>((any, condition) => any.orWhere(condition), this.proposal());
  }

  /** Returns a proposal that joins the conditions with AND. */
  allOf(...conditions: (string | Proposal)[]): Proposal {
    return conditions.reduce<Proposal>((all, condition) => all.andWhere(condition), this.proposal());
  }

  /** A new, plain TypeORM builder with everything added so far. This builder stays as it is. */
  build(): SelectQueryBuilder<Entity> {
    const builder = this.wrapped.clone();
    applyParts(builder, this.parts, this.scope.parameters, this.scanner);
    return builder;
  }
}

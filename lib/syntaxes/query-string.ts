/** One `name=value` pair of a query string. */
export interface QueryParameter {
  /** The decoded name, with any brackets. */
  readonly name: string;
  /** The decoded value. */
  readonly value: string;
  /** The pair as it was sent, so that links keep the client's spelling. */
  readonly raw: string;
}

// Stands for bytes that are not UTF-8. Validation refuses it in any value, so they are an error only in a parameter
// that is read.
const UNDECODABLE = '\ud800';

/**
 * A parsed query string that keeps its order and its repeats. It is used because Express's and Fastify's parsers
 * differ.
 */
export class QueryString implements Iterable<QueryParameter> {
  private constructor(private readonly parameters: readonly QueryParameter[]) {}

  /** Parses a query string, without its leading `?`. */
  static parse(text: string): QueryString {
    const parameters: QueryParameter[] = [];
    for (const raw of text.split('&')) {
      if (raw === '') continue;
      const equals = raw.indexOf('=');
      parameters.push({
        name: decode(equals < 0 ? raw : raw.slice(0, equals)),
        value: equals < 0 ? '' : decode(raw.slice(equals + 1)),
        raw,
      });
    }
    return new QueryString(parameters);
  }

  /** The values of a name that are not empty. A parameter that is turned off, and so named `false`, has none. */
  all(name: string | false): string[] {
    const values: string[] = [];
    for (const parameter of this.parameters)
      if (parameter.name === name && parameter.value !== '') values.push(parameter.value);
    return values;
  }

  /** The last value that is not empty. */
  get(name: string | false): string | undefined {
    return this.all(name).at(-1);
  }

  /** A copy without the parameters whose names pass a test. */
  without(test: (name: string) => boolean): QueryString {
    return new QueryString(this.parameters.filter(({ name }) => !test(name)));
  }

  /** A copy in which `a[]` and `a[0]` are read as repeats of `a`. Links still spell them as they were sent. */
  flattened(): QueryString {
    return new QueryString(
      this.parameters.map((parameter) => ({ ...parameter, name: parameter.name.replace(/\[\d*\]$/, '') })),
    );
  }

  /** A copy in which these names have these values. `undefined` removes a name. */
  with(
    changes: Iterable<readonly [name: string | false, value: string | number | readonly string[] | undefined]>,
  ): QueryString {
    let { parameters } = this;
    for (const [name, values] of changes) {
      if (name === false) continue;
      const changed = parameters.filter((parameter) => parameter.name !== name);
      for (const given of typeof values === 'object' ? values : values === undefined ? [] : [values]) {
        const value = String(given);
        changed.push({ name, value, raw: `${encode(name)}=${encode(value)}` });
      }
      parameters = changed;
    }
    return new QueryString(parameters);
  }

  [Symbol.iterator](): Iterator<QueryParameter> {
    return this.parameters[Symbol.iterator]();
  }

  /** The query string, without a leading `?`, escaped for use in a link. */
  toString(): string {
    return escapeUrl(this.parameters.map(({ raw }) => raw).join('&'));
  }
}

/** Splits `a[b][]` into `a`, `b` and an empty key. A name with stray brackets stays whole. */
export function splitBrackets(name: string): [base: string, ...keys: string[]] {
  const open = name.indexOf('[');
  if (open <= 0 || !name.endsWith(']')) return [name];
  const keys = name.slice(open + 1, -1).split('][');
  return keys.some((key) => key.includes('[') || key.includes(']')) ? [name] : [name.slice(0, open), ...keys];
}

/** Makes URL text safe in a `Link` header and in an HTML attribute, without changing what it means. */
export function escapeUrl(text: string): string {
  return text.replace(/[^\w!$&()*+,\-./:=?@[\]~%]+/g, (unsafe) =>
    Buffer.from(unsafe).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}

function encode(text: string): string {
  return /^[\w.,:-]*$/.test(text) ? text : encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\ufffd'));
}

function decode(encoded: string): string {
  const text = encoded.includes('+') ? encoded.replaceAll('+', ' ') : encoded;
  if (!text.includes('%')) return text;
  // A `%` that starts no escape, as in `100%`, is itself.
  return text.replace(/(?:%[\da-f]{2})+/gi, (bytes) => {
    try {
      return decodeURIComponent(bytes);
    } catch {
      return UNDECODABLE;
    }
  });
}

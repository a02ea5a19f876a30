const NOTATION = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

/**
 * The most digits that a client may send. Work on a number grows with the square of its digits, and an exponent adds
 * digits.
 */
export const MOST_DIGITS = 1000;
export const MOST_EXPONENT = 40;

export function isNumberText(text: string): boolean {
  return NOTATION.test(text) && /^[+-]?\.?\d/.test(text);
}

/** An exact decimal number: `units` × 10^-`scale`. */
export class Decimal {
  private constructor(
    private readonly units: bigint,
    readonly scale: number,
  ) {}

  static parse(text: string): Decimal | undefined {
    const [, sign = '', whole = '', fraction = '', exponent = '0'] = NOTATION.exec(text) ?? [];
    if (whole === '' && fraction === '') return undefined;
    const decimal = new Decimal(BigInt(sign + whole + fraction), fraction.length - Number(exponent));
    return decimal.scale < 0 ? decimal.atScale(0) : decimal;
  }

  /** Rounds half away from zero, as SQL does. */
  atScale(scale: number): Decimal {
    const shift = 10n ** BigInt(Math.abs(scale - this.scale));
    return new Decimal(scale >= this.scale ? this.units * shift : roundedQuotient(this.units, shift), scale);
  }

  plus(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(this.atScale(scale).units + other.atScale(scale).units, scale);
  }

  dividedBy(count: number): Decimal {
    return new Decimal(roundedQuotient(this.units, BigInt(count)), this.scale);
  }

  compare(other: Decimal): number {
    const { units } = this.plus(new Decimal(-other.units, other.scale));
    return units < 0n ? -1 : Number(units > 0n);
  }

  toString(): string {
    const digits = (this.units < 0n ? -this.units : this.units).toString().padStart(this.scale + 1, '0');
    const point = digits.length - this.scale;
    return `${this.units < 0n ? '-' : ''}${digits.slice(0, point)}${this.scale > 0 ? '.' : ''}${digits.slice(point)}`;
  }
}

function roundedQuotient(dividend: bigint, divisor: bigint): bigint {
  return (2n * dividend + (dividend < 0n ? -divisor : divisor)) / (2n * divisor);
}

/** Writes a stored number in plain notation. What is no number, such as PostgreSQL's NaN, stays as it is. */
export function formatDecimal(text: string, scale: number | undefined): string {
  const point = text.indexOf('.');
  const digits = point < 0 ? 0 : text.length - point - 1;
  if ((scale ?? digits) === digits && !text.includes('e')) return text;
  const decimal = Decimal.parse(text);
  return decimal?.atScale(scale ?? decimal.scale).toString() ?? text;
}

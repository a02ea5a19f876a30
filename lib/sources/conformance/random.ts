/** Choices that are the same for the same seed. */
export class Random {
  constructor(private state: number) {}

  below(bound: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    const mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    const spread = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((spread ^ (spread >>> 16)) >>> 0) % bound;
  }

  pick<Choice>(choices: readonly Choice[]): Choice {
    return choices[this.below(choices.length)]!;
  }

  /** From one to `most` different choices. */
  some<Choice>(choices: readonly Choice[], most: number): Choice[] {
    return [...new Set(Array.from({ length: 1 + this.below(most) }, () => this.pick(choices)))];
  }
}

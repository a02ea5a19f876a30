/** A refusal. Nothing is written, and the Nest CLI prints the message. */
export class GeneratorError extends Error {}

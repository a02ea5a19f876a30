import { TransformationType, type ClassTransformOptions, type TypeOptions } from 'class-transformer';
import type { Class, OutputTransform } from '../../query/fields/contract';
import { transformerStorage } from './storage';

export interface InputTransform {
  /** `@Type` converts a value before `@Transform` sees it. */
  readonly afterConversion: boolean;
  /** Whether the transform also runs for a key that was not sent, which `@Expose` causes. */
  readonly whenAbsent: boolean;
  readonly apply: (value: unknown, source: object) => unknown;
}

/** The class and the options of a property's `@Type`. */
export function typeRuleOf(
  dto: Class,
  name: string,
): { target: unknown; options: TypeOptions | undefined } | undefined {
  const storage = transformerStorage();
  const typed = storage.findTypeMetadata(dto, name) as ReturnType<typeof storage.findTypeMetadata> | undefined;
  return (
    typed && { target: typed.typeFunction?.({ newObject: {}, object: {}, property: name }), options: typed.options }
  );
}

/** What class-transformer's decorators say about reading a property from a request. */
export function inputRulesOf(dto: Class, name: string, options: ClassTransformOptions) {
  const storage = transformerStorage();
  const type = TransformationType.PLAIN_TO_CLASS;
  const typed = typeRuleOf(dto, name);
  const exposed = storage.getExposedProperties(dto, type).includes(name);
  const steps = storage
    .findTransformMetadatas(dto, name, type)
    .filter(({ options: { groups } }) => !groups?.length || groups.some((group) => options.groups?.includes(group)));

  const transform: InputTransform = {
    afterConversion: typed !== undefined,
    whenAbsent: exposed,
    apply: (sent, obj) =>
      steps.reduce((value, step): unknown => step.transformFn({ value, key: name, obj, type, options }), sent),
  };
  return {
    key: (exposed && storage.findExposeMetadata(dto, name).options.name) || name,
    excluded: storage.getExcludedProperties(dto, type).includes(name),
    transform: steps.length > 0 ? transform : undefined,
    /** The class in `@Type`. */
    target: typed?.target,
    typeOptions: typed?.options,
  };
}

export interface OutputRules {
  /** The decorator that keeps the property out of responses. */
  readonly withheldBy: '@Exclude' | '@Expose({ groups })' | undefined;
  /** Whether `@Exclude` keeps it out of requests too. */
  readonly excludedFromInput: boolean;
  readonly transform: OutputTransform | undefined;
}

/** What class-transformer's decorators say about sending a property, when no groups are given. */
export function outputRulesOf(dto: Class, name: string): OutputRules {
  const storage = transformerStorage();
  const type = TransformationType.CLASS_TO_PLAIN;
  const excluded =
    storage.getExcludedProperties(dto, type).includes(name) ||
    (storage.getStrategy(dto) === 'excludeAll' && !storage.getExposedProperties(dto, type).includes(name));
  const exposed = storage.findExposeMetadata(dto, name) as ReturnType<typeof storage.findExposeMetadata> | undefined;
  // A transform for both directions is meant for input, such as one that trims or parses.
  const steps = storage
    .findTransformMetadatas(dto, name, type)
    .filter(({ options }) => options.toPlainOnly && !options.groups?.length);

  const transform: OutputTransform = (stored, obj) =>
    steps.reduce((value, step): unknown => step.transformFn({ value, key: name, obj, type, options: {} }), stored);
  return {
    withheldBy: excluded ? '@Exclude' : exposed?.options.groups?.length ? '@Expose({ groups })' : undefined,
    excludedFromInput: storage.getExcludedProperties(dto, TransformationType.PLAIN_TO_CLASS).includes(name),
    transform: steps.length > 0 ? transform : undefined,
  };
}

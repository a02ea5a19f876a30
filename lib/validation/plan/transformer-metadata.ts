import { TransformationType, type ClassTransformOptions } from 'class-transformer';
import { defaultMetadataStorage } from 'class-transformer/cjs/storage';
import type { MetadataStorage } from 'class-transformer/types/MetadataStorage';
import type { Class } from '../../query/fields/contract';
import type { FieldTransform } from './plan';

const storage = defaultMetadataStorage as MetadataStorage;
const type = TransformationType.PLAIN_TO_CLASS;

/** What class-transformer's decorators say about reading one property. */
export function transformerMetadataOf(dto: Class, name: string, options: ClassTransformOptions) {
  const typed = storage.findTypeMetadata(dto, name) as ReturnType<typeof storage.findTypeMetadata> | undefined;
  const exposed = storage.getExposedProperties(dto, type).includes(name);
  const steps = storage
    .findTransformMetadatas(dto, name, type)
    .filter(({ options: { groups } }) => !groups?.length || groups.some((group) => options.groups?.includes(group)));

  const transform: FieldTransform = {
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
    target: typed?.typeFunction?.({ newObject: {}, object: {}, property: name }) as unknown,
    typeOptions: typed?.options,
  };
}

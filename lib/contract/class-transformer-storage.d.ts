// class-transformer has no public way to read `@Type`. Nest's mapped types use this module too.
declare module 'class-transformer/cjs/storage' {
  export const defaultMetadataStorage: {
    findTypeMetadata(
      target: unknown,
      property: string,
    ): { typeFunction?: (context: object) => unknown; options?: import('class-transformer').TypeOptions } | undefined;
  };
}

import {
  argumentOf,
  attributeOf,
  mappedName,
  namesOf,
  parseSchema,
  textOf,
} from '../../../lib/sources/prisma/parse-schema';
import { eachOrSkip } from '../../support/databases';
import { load, versions } from './installed';

const files = [
  `// model Commented { id Int @id }
datasource pg {
  provider = "postgresql"
  schemas  = ["public", "shop"]
}
generator client {
  provider        = "prisma-client"
  output          = "../generated // not a comment"
  previewFeatures = ["views"]
}

/// Someone who signs in.
/// A second line.
model User {
  /// The key.
  id     String  @id @default(dbgenerated("gen_random_uuid()")) @pg.Uuid
  model  String? @map(name: "a \\"quoted\\" } name") /// Trailing.
  enum   Role[]  @default([ADMIN, reader])
  größe  Decimal @default(-1.50) @pg.Decimal(10, 2) // Not documentation.
  note   String  @default("@id // \\\\ \\u00e9\\n")
  orders Order[] @relation("placed, by")
  old    Int?    @ignore
  area   Unsupported("geometry(Point, 4326)")?

  @@map("users")
  @@schema("public")
}`,
  `/// What is bought.
model Order {\r
  shop   Int\r
  number BigInt   @default(autoincrement())\r
  at     DateTime @updatedAt @map("changed_at") @pg.Timestamptz(6)\r
  userId String   @pg.Uuid\r
  user   User     @relation(name: "placed, by", fields: [userId], references: [id], onDelete: Cascade)\r
\r
  @@id(name: "key", fields: [shop, number])\r
  @@unique([userId(sort: Desc), at], map: "once")\r
  @@index([at(ops: raw("timestamptz_minmax_ops"))], type: Brin)\r
  @@schema("shop")\r
}

/// What one may do.
enum Role {
  ADMIN  @map("admin role")
  reader

  @@map("roles")
  @@schema("public")
}

view Total {
  sum Float
  @@schema("shop")
}`,
];

const schema = parseSchema(files.join('\n'));

it('reads settings, and the escapes of strings', () => {
  expect(textOf(schema.datasource!.settings['provider'])).toBe('postgresql');
  expect(textOf(schema.generators[0]!.settings['output'])).toBe('../generated // not a comment');
  const note = schema.models[0]!.fields.find(({ name }) => name === 'note')!;
  expect(textOf(argumentOf(attributeOf(note, 'default'), 'value', true))).toBe('@id // \\ é\n');
  expect(schema.models.map(({ view }) => view)).toEqual([false, false, true]);
});

it.each([
  ['model A {\n  id\n}', 'Line 2 of the Prisma schema: expected a name, but found "\\n"'],
  ['model A {\n  id Int @default(1', 'Line 2 of the Prisma schema: expected ",", but found the end'],
  ['table A {}', 'Line 1 of the Prisma schema: expected a model, a view, an enum, a datasource or a generator'],
])('names the line of the mistake in %j', (text, message) => {
  expect(() => parseSchema(text)).toThrow(message);
});

eachOrSkip(versions.filter((version) => version === 7))("beside Prisma %s's own parser", (version) => {
  let expected: any;
  beforeAll(() => {
    const request = JSON.stringify({ prismaSchema: files.map((text, at) => [`${at}.prisma`, text]) });
    expected = JSON.parse(load(version, '@prisma/prisma-schema-wasm').get_dmmf(request)).datamodel;
  });

  it('finds the same models and fields', () => {
    const listed = (owner: any, attribute: string, argument: string, isFirst = false) =>
      namesOf(argumentOf(attributeOf(owner, attribute), argument, isFirst));
    const ours = schema.models.map((model) => ({
      name: model.name,
      table: mappedName(model),
      schema: listed(model, 'schema', 'name', true)[0],
      documentation: model.documentation,
      key: listed(model, 'id', 'fields', true),
      unique: listed(model, 'unique', 'fields', true),
      fields: model.fields
        .filter((field) => field.type !== 'Unsupported' && !attributeOf(field, 'ignore'))
        .map((field) => {
          const native = field.attributes.find(({ name }) => name.startsWith('pg.'));
          return {
            facts: [field.name, mappedName(field), field.type, field.list, !field.optional, field.documentation],
            marks: ['id', 'updatedAt', 'default'].map((name) => attributeOf(field, name) !== undefined),
            native: native ? [native.name.slice(3), native.args.map(({ value }) => textOf(value))] : null,
            relation: [listed(field, 'relation', 'name', true)[0], listed(field, 'relation', 'fields')],
          };
        }),
    }));
    expect(ours).toEqual(
      expected.models.map((model) => ({
        name: model.name,
        table: model.dbName ?? model.name,
        schema: model.schema,
        documentation: model.documentation,
        key: model.primaryKey?.fields ?? [],
        unique: model.uniqueFields.flat(),
        fields: model.fields.map((field) => ({
          facts: [
            field.name,
            field.dbName ?? field.name,
            field.type,
            field.isList,
            field.isRequired,
            field.documentation,
          ],
          marks: [field.isId, field.isUpdatedAt, field.hasDefaultValue],
          native: field.nativeType,
          relation: [field.relationName, field.relationFromFields ?? []],
        })),
      })),
    );
  });

  it('finds the same enums', () => {
    expect(schema.enums.map((each) => [mappedName(each), each.documentation, each.values.map(mappedName)])).toEqual(
      expected.enums.map((each) => [
        each.dbName,
        each.documentation,
        each.values.map(({ name, dbName }) => dbName ?? name),
      ]),
    );
  });
});

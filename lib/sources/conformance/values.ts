// Text that is too long for a cursor. The values differ after the prefix that a cursor keeps, but within the prefix
// that MariaDB sorts by.
const long = (letter: string) => `long ${'語'.repeat(100)}${letter}${'🐈'.repeat(320)}`;

/**
 * Each column has few values, so that rows tie and filters match. Each list includes values that stores often get
 * wrong.
 */
export const values = {
  // By code point 🐈 comes after ｚ. By UTF-16 unit it comes before.
  text: ['a', 'A', 'a ', '', 'ab', 'b a', 'é', 'É', 'e', 'e\u0301', 'a%', 'a_', 'a\\', 'a.', "o'b", '🐈', 'ｚ'],
  blurb: ['Café', 'cafe', 'CAFÉ noir', 'cafe\u0301', 'ça', 'one\ntwo', long('a'), long('b'), long('c')],
  small: [-1, 0, 1, 2, 10],
  price: ['-0.10', '0.00', '0.10', '0.20', '9.00', '10.00'],
  weight: [-1.5, 0, 0.25, 2, 1e10],
  // A double cannot tell the long ones apart.
  serial: ['-3', '9', '10', '9007199254740992', '9007199254740993'],
  flag: [true, false],
  day: ['1969-12-31', '2024-02-29', '2024-03-01'],
  instant: [
    '1999-12-31T23:59:59.999Z',
    '2024-02-29T00:00:00.000Z',
    '2024-02-29T00:00:00.001Z',
    '2024-03-10T09:30:00.000Z',
  ],
  labels: [[], ['a'], ['A', 'ab'], ['é', 'a', 'a%']],
  meta: [{}, { pages: 2, language: 'a' }, { pages: 10, language: 'A' }, { pages: '2', language: 1 }, { pages: null }],
  // The caller's tenant is `acme`. A loose collation treats `Acme` and `acme ` as equal to it.
  tenant: ['acme', 'acme', 'Acme', 'acme', 'acme ', 'acme', 'other'],
} as const;

import assert from 'node:assert/strict';

/**
 * Reads the tutorial's code blocks as steps, and refuses a block that is none of these.
 *
 * - `sh` is run by Bash. `npm run start:dev` on its own starts the app.
 * - `sh` with one `curl -i` is a request, and the `http` block after it is the response.
 * - `ts` is a whole file, and `ts excerpt` is a part that the file must already have.
 * - `diff` edits a file. `@@` separates its changes.
 *
 * The first line of a `ts` or `diff` block is a comment with the file's path.
 */
export function tutorialSteps(markdown) {
  const blocks = blocksOf(markdown);
  const steps = [];
  for (let block; (block = blocks.shift());) {
    const response = blocks[0]?.language === 'http' && /^curl -i .*\n$/.test(block.text) ? blocks.shift() : undefined;
    try {
      steps.push({ line: block.line, ...stepOf(block, response) });
    } catch (error) {
      throw new Error(`The block at docs/tutorial.md:${block.line} is not understood. ${error.message}`, {
        cause: error,
      });
    }
  }
  assert(
    steps.some(({ kind }) => kind === 'request'),
    'The tutorial has no requests.',
  );
  return steps;
}

function blocksOf(markdown) {
  const blocks = [...markdown.matchAll(/^```(.*)\n([^]*?)^```$/gm)].map(({ 1: language, 2: text, index }) => ({
    language,
    text,
    line: markdown.slice(0, index).split('\n').length,
  }));
  const fences = markdown.match(/```|~~~/g) ?? [];
  assert.equal(fences.length, blocks.length * 2, 'The tutorial has a block that is indented, unclosed or in tildes.');
  return blocks;
}

function stepOf({ language, text }, response) {
  if (language === 'sh') {
    if (response) return { kind: 'request', script: text, response: response.text };
    if (text === 'npm run start:dev\n') return { kind: 'start' };
    assert(!text.includes('curl -i'), 'A `curl -i` must stand alone, before an `http` block.');
    return { kind: text.includes('curl ') ? 'send' : 'shell', script: text };
  }

  assert(['ts', 'ts excerpt', 'diff'].includes(language), `No step starts with a block of "${language}".`);
  const [, path, content] = /^ ?\/\/ (src(?:\/[\w-][\w.-]*)+)\n([^]+)/.exec(text) ?? [];
  assert(path, 'Its first line must name a file in src/.');
  if (language === 'ts') return { kind: 'write', path, content };
  if (language === 'diff') return { kind: 'edit', path, changes: content.split(/^@@\n/m).map(changeOf) };
  return { kind: 'edit', path, changes: [{ before: content, after: content }] };
}

function changeOf(hunk) {
  const lines = hunk.split(/(?<=\n)/);
  assert(
    lines.every((line) => /^[ +-]/.test(line)),
    'Each line must start with a space, "+" or "-".',
  );
  const without = (sign) => lines.flatMap((line) => (line[0] === sign ? [] : line.slice(1))).join('');
  return { before: without('+'), after: without('-') };
}

import type { Syntax } from '../syntax';
import { describeNative } from './describe-native';
import { readNative } from './read-native';
import { linkNative, writeNative } from './write-native';

/** The default URL format: `?status=active&age[gte]=3&order_by=-name&page=2`. */
export function nativeSyntax(): Syntax {
  return {
    read: readNative,
    link: linkNative,
    write: writeNative,
    describe: describeNative,
    reserved: ({ settings }) => Object.values(settings.parameters).filter((name) => name !== false),
  };
}

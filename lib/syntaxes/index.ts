export { nativeSyntax } from './native/native.syntax';

import { isPlainObject } from './is-plain-object';

const entities: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

/** Escapes a string, or copies a structure with the strings in it escaped. Keys stay as they are. */
export function escapeHtml(value: unknown): unknown {
  if (typeof value === 'string') return value.replace(/[&<>"']/g, (character) => entities[character]!);
  if (Array.isArray(value)) return value.map(escapeHtml);
  if (value instanceof Set) return new Set([...value].map(escapeHtml));
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [key, escapeHtml(item)]));
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, escapeHtml(item)]));
}

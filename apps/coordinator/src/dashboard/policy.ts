/** A content security policy that allows nothing but `sources`, and lets no script turn text into markup. */
export function contentPolicy(sources: Record<string, string>): string {
  const directives = {
    'default-src': "'none'",
    'base-uri': "'none'",
    'form-action': "'none'",
    'require-trusted-types-for': "'script'",
    ...sources,
  };
  return Object.entries(directives)
    .map((directive) => directive.join(' '))
    .join('; ');
}

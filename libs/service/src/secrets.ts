const URL_PASSWORD = /(:\/\/[^\s:/@"]*:)[^\s/"]*@/g;
/** Blanking a shorter one, such as "postgres", would garble ordinary words. It is still blanked inside a URL. */
const SHORTEST_BARE_SECRET = 9;

/** The token and the passwords of a process, to be kept out of all that it prints. */
export class Secrets {
  private readonly secrets: string[];

  constructor({ databaseUrl, redisUrl, token }: { databaseUrl: string; redisUrl?: string; token?: string }) {
    const passwords = [databaseUrl, redisUrl ?? ''].flatMap(passwordsIn);
    this.secrets = [token ?? '', ...passwords]
      .filter((secret) => secret.length >= SHORTEST_BARE_SECRET)
      .flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1)]);
  }

  blank(text: string): string {
    return this.secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), text.replace(URL_PASSWORD, '$1***@'));
  }
}

function passwordsIn(address: string): string[] {
  if (!URL.canParse(address)) return [address];
  const { password, searchParams } = new URL(address);
  const decoded = new URLSearchParams(`p=${password.replace(/[+&]/g, encodeURIComponent)}`).get('p');
  return [password, decoded ?? '', searchParams.get('password') ?? ''];
}

/** Node reports a refusal on several addresses as an AggregateError with no message. */
export function describeError(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return describeError(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

import { isDiskFull, sqlState } from '@tailrun/postgres';

/** OpenSSL's names for a certificate that no trusted authority has signed. */
const UNTRUSTED = /SELF_SIGNED_CERT|UNABLE_TO_VERIFY_LEAF_SIGNATURE|UNABLE_TO_GET_ISSUER_CERT|CERT_UNTRUSTED/;
const OTHER_NAME = 'ERR_TLS_CERT_ALTNAME_INVALID';

const BY_SQLSTATE: Record<string, string> = {
  '42501':
    'Start a coordinator first, with a role that may create schemas and tables, and grant other roles what ' +
    '"Roles" in docs/cluster.md lists.',
  '42P07':
    'Another application has a table of that name. Give tailrun a database of its own, or a schema: ' +
    'create one, and add ?options=-c%20search_path=SCHEMA to the URL.',
  '53300': 'Run fewer workers with more cores each, or see "How far it scales" in docs/cluster.md.',
  '3F000': "Create the schema that the search_path names, and grant tailrun's role USAGE and CREATE on it.",
};

function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | null)?.code);
}

/** What the user can do about a failure to start on Postgres, if the error does not say. */
export function postgresRemedy(error: unknown): string | undefined {
  if (isDiskFull(error)) return "The database's disk is full. Make room, and start again.";
  if (UNTRUSTED.test(codeOf(error))) {
    return (
      "Unlike psql, tailrun verifies the server's certificate under sslmode=require. Add sslrootcert=FILE to the URL, " +
      "with your provider's CA certificate, or use sslmode=no-verify to encrypt without verifying."
    );
  }
  if (codeOf(error) === OTHER_NAME) {
    return (
      'Use the host name that the certificate has, or check only who signed it with ' +
      'sslmode=verify-ca&uselibpqcompat=true&sslrootcert=FILE, or nothing with sslmode=no-verify.'
    );
  }
  return BY_SQLSTATE[sqlState(error) ?? ''];
}

export function redisRemedy(error: unknown): string | undefined {
  if (UNTRUSTED.test(codeOf(error))) return "Set NODE_EXTRA_CA_CERTS to the file of your provider's CA certificate.";
  return codeOf(error) === OTHER_NAME ? 'Use the host name that the certificate has.' : undefined;
}

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { temporaryFolder } from './cleanup';
import { findOpenSsl } from './system-packages';

/** The files of a new self-signed certificate for the name `localhost`, and of its key. */
export function selfSignedCertificate(): { certificate: string; key: string } {
  const folder = temporaryFolder();
  const [certificate, key] = ['server.crt', 'server.key'].map((name) => join(folder, name));
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=localhost -addext subjectAltName=DNS:localhost';
  execFileSync(findOpenSsl(), [...request.split(' '), '-out', certificate, '-keyout', key], { stdio: 'ignore' });
  return { certificate, key };
}

import { createHash } from 'node:crypto';
import { REPORT_DATA_ID } from '@tailrun/documents';
import { readBuilt } from './package-files';
import { contentPolicy } from './policy';

/** The report's page in two parts, between which its data goes. */
export async function reportFrame(title: string): Promise<{ before: string; after: string }> {
  const style = await readBuilt('report/report.css');
  // Inside a script element these would end it, or hide its end. In code they occur only in strings and patterns.
  const script = (await readBuilt('report/report.js'))
    .replace(/<(?=\/?script|!--)/gi, '\\x3C')
    // The minifier writes a null character as it is, which a browser would replace, and so change the script's hash.
    .replaceAll('\0', '\\x00');
  const policy = contentPolicy({ 'script-src': hashOf(script), 'style-src': hashOf(style), 'font-src': 'data:' });
  const before = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="content-security-policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)} · tailrun</title>
<style>${style}</style>
</head>
<body>
<div id="root"></div>
<noscript>This report draws its tables and plots with JavaScript. Open it in a browser that allows it.</noscript>
<script type="application/json" id="${REPORT_DATA_ID}">`;
  return { before, after: `</script>\n<script>${script}</script>\n</body>\n</html>\n` };
}

/** JSON in which no text can open a tag. */
export function inertJson(value: unknown): string {
  return JSON.stringify(value).replaceAll('<', '\\u003c');
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function hashOf(source: string): string {
  // A browser hashes what it has parsed, and parsing turns every line break into a line feed.
  return `'sha256-${createHash('sha256').update(source.replace(/\r\n?/g, '\n')).digest('base64')}'`;
}

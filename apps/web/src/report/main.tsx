import { REPORT_DATA_ID, type ReportData } from '@tailrun/documents';
import { createRoot } from 'react-dom/client';
import { Router } from 'wouter';
import { useHashLocation } from 'wouter/use-hash-location';
import '../styles/shared.css';
import { Report } from './report';

const data = JSON.parse(document.getElementById(REPORT_DATA_ID)?.textContent ?? '') as ReportData;

createRoot(document.getElementById('root') as HTMLElement).render(
  <Router hook={useHashLocation}>
    <Report {...data} />
  </Router>,
);

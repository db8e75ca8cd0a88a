import { advisories, counted } from '#libs/phrases';
import { api, type Call } from '../api/client';
import type { Answer } from '../api/types';

type SyncResult = Answer<'uploadDocuments'>;

export const UPLOAD_HINT = 'OSV, CSAF, updateinfo, MSRC, RSS or a CSV list, alone or in an archive.';

export function upload(name: string, file: File | undefined): Call<SyncResult> {
  return api.POST('/api/v1/feeds/{name}/documents', {
    params: { path: { name }, query: { filename: file?.name } },
    // The document types a raw body as a string.
    body: '',
    bodySerializer: () => file,
  });
}

export function describeUpload({ added, revised, unchanged, facts, rejectedCount }: SyncResult): string {
  const parts = [
    `${advisories(added)} added`,
    revised > 0 && `${revised} revised`,
    unchanged > 0 && `${unchanged} unchanged`,
    facts.read > 0 && `${counted(facts.read, 'CVE fact')} read`,
    rejectedCount > 0 && `${counted(rejectedCount, 'document')} set aside`,
  ];
  return `${parts.filter(Boolean).join(', ')}.`;
}

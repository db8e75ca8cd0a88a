/** One `Vulnerability` of a monthly document, the same from XML as from JSON. */
export interface MsrcEntry {
  /** The `CVE` element, which also holds ADV numbers and editors' remarks. */
  number: string;
  title: string | undefined;
  revisionDates: string[];
  affectedIds: string[];
  /** Statuses other than "Known Affected", which Microsoft has never been seen to use. */
  otherStatuses: string[];
  ratings: { productIds: string[]; word: string | undefined }[];
  scores: { productIds: string[]; base: number | undefined; vector: string | undefined }[];
  fixes: MsrcFix[];
}

export interface MsrcFix {
  productIds: string[];
  /** A KB number, a package's name, or a caption such as "Release Notes". */
  description: string | undefined;
  subType: string | undefined;
  build: string | undefined;
}

/** What the entries of a monthly document share. */
export interface Month {
  /** Such as `2024-Jan`. */
  id: string | undefined;
  names: ProductNames;
}

/** Names by product id. */
export type ProductNames = Map<string, string>;

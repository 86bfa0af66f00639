// The calls of src/web/uvc, and what they send. Each runs in a worker of its own, which a signal ends.
import type { Engine, JobOptions } from "../../engine/api";
import type { OpenedFile } from "../part";

/** A text is empty if it is not known. */
export interface Identity {
  format: string;
  pronom: string;
  pronomName: string;
  decoder: string;
}

export interface View {
  /** "made", or the word that `vitrine pack` has for the failure. */
  verdict: string;
  cause: string;
  /** The one that its kind has: "png", "wav", "folder", or else "xml" or "nothing". */
  rendering: string;
  contents: string;
  digest: string;
  steps: number;
  messages: number;
  /** Of an animation; 0 for ever. */
  plays: number;
  warnings: string[];
  /** An excerpt, as XML. */
  tagged: string;
}

/** A file of the rendering, such as one page. */
export interface RenderedPart {
  bytes: Uint8Array;
  /** In seconds, for a frame of an animation. */
  delay?: number;
}

export interface Member {
  name: string;
  kind: string;
  target: string;
  size: number;
  modified?: string;
  contents?: Uint8Array;
}

/** Rows of a picture that is still being decoded. Each line is a spare byte and then the samples. */
export interface Band {
  width: number;
  height: number;
  top: number;
  samples: number;
  sampleSize: number;
  lines: Uint8Array;
}

export interface ViewProgress {
  /** From 0 to 1, of the file or of the latest of its `pictures`. */
  share?: number;
  pictures?: number;
  band?: Band;
  part?: RenderedPart;
  member?: Member;
}

/** Whether what a bag records of a file holds. */
export interface Fixity {
  /** Its index in the request. */
  file: number;
  digest: "holds" | "altered" | "unreadable" | "unlisted";
  /** "holds", "differs", "none", "undecoded", or a verdict. Absent until the module has run. */
  view?: string;
}

export interface Showing extends Partial<Identity> {
  /** Absent if no module ran. */
  view?: View;
  fixity?: Fixity;
  /** The formats that have a bundled decoder. */
  bundled?: string[];
}

export interface Finding {
  path: string;
  kind: string;
  cause: string;
  isProblem: boolean;
}

/** What uvc/views.tsv says of a file. */
export interface Row extends Identity {
  file: number;
  note: string;
}

export interface Listing {
  /** False for a plain BagIt bag. */
  hasViews: boolean;
  /** The lines of bag-info.txt. */
  info: string[];
  rows: Row[];
}

export interface BagProgress {
  listing?: Listing;
  finding?: Finding;
  fixity?: Fixity;
}

/** The paths are those inside the bag. */
export interface Bag {
  name: string;
  files: OpenedFile[];
}

/** Something to decode: a loose file, or one of a bag. */
export interface Subject {
  file: OpenedFile;
  bag?: Bag;
  row?: Row;
}

export const isPayload = ({ path }: OpenedFile) => path.startsWith("data/");

export function identify(engine: Engine, file: OpenedFile): Promise<Identity> {
  return engine.call("uvc_identify", { files: [file] });
}

export function decode(
  engine: Engine,
  { file, bag }: Subject,
  asXml: boolean,
  options: JobOptions<ViewProgress>,
): Promise<Showing> {
  if (!bag) return engine.job("uvc_view", { files: [file], asXml }, options);
  const files = bag.files.filter((each) => each === file || !isPayload(each));
  return engine.job("uvc_view_in_bag", { name: bag.name, files, path: file.path, asXml }, options);
}

export function checkBag(
  engine: Engine,
  bag: Bag,
  options: JobOptions<BagProgress>,
): Promise<{ problems: number; limits: number }> {
  return engine.job("uvc_check_bag", bag, options);
}

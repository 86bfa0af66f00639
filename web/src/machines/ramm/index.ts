// What the RAMM adds to the page.
import type { State } from "../../engine/api";
import type { Part } from "../part";
import { listingPanel } from "../shared/listing";
import { dataPathPanel, memoryPanel } from "./machine";
import "./ramm.css";

/** Columns 18 to 21 of the listing hold the number of the line. */
const isCurrent = (row: string, state: State) => Number(row.slice(17, 21)) === state.line?.line;

export default {
  attach: (bench) => ({
    panels: [dataPathPanel(bench), memoryPanel(bench), listingPanel(bench, isCurrent)],
    without: ["Memory", "Instructions"],
  }),
} satisfies Part;

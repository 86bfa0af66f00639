// Lists what a container holds. Each file in it can be downloaded, or decoded in turn.
import { button, h } from "../../app/dom";
import { size } from "../../app/words";
import type { Member } from "./calls";
import { PagedTable } from "./paged";

export interface MemberActions {
  view(member: File): void;
  download(member: File): void;
}

function cells(member: Member, actions: MemberActions) {
  const { name, kind, target, contents } = member;
  const shownName = name || "(no name)";
  const asFile = () => new File(contents ? [contents] : [], name.split("/").at(-1) || "contents");
  const act = (label: string, action: (file: File) => void) =>
    button(label, () => action(asFile()), { class: "link", "aria-label": `${label} ${shownName}` });
  return [
    h("span", { class: "path" }, shownName, target && ` → ${target}`),
    kind === "file" ? size(member.size) : kind,
    member.modified,
    contents && h("span", { class: "row" }, act("View", actions.view), act("Download", actions.download)),
  ];
}

export function memberList(members: readonly Member[], actions: MemberActions): HTMLElement {
  const headings = ["Name", "Size", "Modified", "Contents"];
  return new PagedTable<Member>(
    { label: "Members", headings, name: ({ name }) => name, cells: (member) => cells(member, actions) },
    members,
  ).element;
}

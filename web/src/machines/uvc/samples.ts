// The files that a visitor can decode in one click. They are unpacked only then.

const contents = import.meta.glob<string>("../../../../examples/files/*", {
  query: "?url",
  import: "default",
});

export const samples = [
  { title: "Picture", name: "dunes.jpg" },
  { title: "Animation", name: "orbit.gif" },
  { title: "Pages", name: "letter.tif" },
  { title: "Sound", name: "chime.flac" },
  { title: "Container", name: "box.zip" },
];

export async function sampleFile(name: string): Promise<File> {
  const address = await contents[`../../../../examples/files/${name}`]?.();
  if (!address) throw new Error(`examples/files/${name} is missing`);
  const bytes = Uint8Array.from(atob(address.slice(address.indexOf(",") + 1)), (byte) => byte.charCodeAt(0));
  return new File([bytes], name);
}

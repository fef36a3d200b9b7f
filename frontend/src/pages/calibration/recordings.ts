const COMPANION = /\.(eeg|vmrk|fdt)$/i;

const stem = (name: string) => name.replace(/\.[^.]*$/, "").toLowerCase();

/** Chosen files by recording, each with its header first. A companion with no header stands alone. */
export function byRecording<Named extends { name: string }>(files: Named[]): Named[][] {
  const groups = files.filter(({ name }) => !COMPANION.test(name)).map((header) => [header]);
  const headed = groups.filter(([header]) => /\.(vhdr|set)$/i.test(header?.name ?? ""));
  for (const file of files.filter(({ name }) => COMPANION.test(name))) {
    const namesake = headed.find(([header]) => stem(header?.name ?? "") === stem(file.name));
    const group = namesake ?? (headed.length === 1 ? headed[0] : undefined);
    if (group) group.push(file);
    else groups.push([file]);
  }
  return groups;
}

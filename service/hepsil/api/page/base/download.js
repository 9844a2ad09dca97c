// Handing a file to the user.

/** @param {string} name @param {Blob} content */
export function download(name, content) {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {string} name @param {Json} value */
export const downloadJson = (name, value) =>
  download(name, new Blob([`${JSON.stringify(value, null, 2)}\n`], { type: "application/json" }));

// The browser's own storage, which may be full or forbidden. Each root path has its own.

const PREFIX = `hepsil:${location.pathname}:`;

/** @param {() => Storage} open */
function guarded(open) {
  /** @template T @param {(storage: Storage) => T} use @returns {T | null} */
  const attempt = (use) => {
    try {
      return use(open());
    } catch {
      return null;
    }
  };
  return {
    /** @param {string} name @returns {Json} */
    read: (name) => attempt((kept) => JSON.parse(kept.getItem(PREFIX + name) ?? "null")),
    /** Whether it was kept. @param {string} name @param {Json} value */
    write: (name, value) =>
      attempt((kept) => kept.setItem(PREFIX + name, JSON.stringify(value))) !== null,
    /** @param {string} name */
    remove: (name) => attempt((kept) => kept.removeItem(PREFIX + name)),
    names: () =>
      (attempt(Object.keys) ?? []).flatMap((key) =>
        key.startsWith(PREFIX) ? key.slice(PREFIX.length) : [],
      ),
  };
}

export const storage = {
  local: guarded(() => localStorage),
  session: guarded(() => sessionStorage),
};

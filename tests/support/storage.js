// A tab's storage as plain data: `{ local, session, database }`. The database is a list of `{ key, type, value }`,
// where the value of a "blob" or a "buffer" is in base64.

export const readStorage = (page) =>
  page.evaluate(async () => {
    const answer = (request) => new Promise((resolve) => request.addEventListener("success", resolve));
    const storage = { local: { ...localStorage }, session: { ...sessionStorage }, database: [] };
    if ((await indexedDB.databases()).length === 0) return storage;

    const database = (await answer(indexedDB.open("notch"))).target.result;
    const store = database.transaction("projects").objectStore("projects");
    const answers = await Promise.all([answer(store.getAllKeys()), answer(store.getAll())]);
    const [keys, values] = answers.map((event) => event.target.result);
    database.close();
    for (const [index, key] of keys.entries()) {
      const value = values[index];
      if (typeof value === "string") {
        storage.database.push({ key, type: "text", value });
      } else {
        const bytes = new Uint8Array(await new Blob([value]).arrayBuffer());
        const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
        storage.database.push({ key, type: value instanceof Blob ? "blob" : "buffer", value: base64 });
      }
    }
    return storage;
  });

/** Adds to what is there. */
export const writeStorage = (page, storage) =>
  page.evaluate(async ({ local, session, database: entries }) => {
    const opening = indexedDB.open("notch", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("projects");
    await new Promise((resolve) => opening.addEventListener("success", resolve));
    const transaction = opening.result.transaction("projects", "readwrite");
    for (const { key, type, value } of entries) {
      const bytes = () => Uint8Array.from(atob(value), (letter) => letter.charCodeAt(0));
      const forms = { text: () => value, blob: () => new Blob([bytes()]), buffer: () => bytes().buffer };
      transaction.objectStore("projects").put(forms[type](), key);
    }
    await new Promise((resolve) => transaction.addEventListener("complete", resolve));
    opening.result.close();
    Object.assign(localStorage, local);
    Object.assign(sessionStorage, session);
  }, storage);

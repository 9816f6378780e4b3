/** Declared by `scripts/finish-site`, in front of the service worker. */
declare const BUILD: { folder: string; files: string[] };

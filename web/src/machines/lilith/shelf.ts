// Keeps the workstation's disks in the browser, under their names. The stored format has the database's version:
// in 1, the store "images" has each disk as `vitrine run` takes it, and "stamps" the time when it was written.

const [DATABASE, VERSION] = ["vitrine-disks", 1];

export interface Disk {
  name: string;
  image: Uint8Array;
  /** Of the stored disk that it comes from. Absent if there is none. */
  stamp?: number;
}

function result<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function transact<T>(
  mode: IDBTransactionMode,
  work: (images: IDBObjectStore, stamps: IDBObjectStore) => Promise<T>,
): Promise<T> {
  const opening = indexedDB.open(DATABASE, VERSION);
  opening.onupgradeneeded = () =>
    ["images", "stamps"].forEach((name) => opening.result.createObjectStore(name));
  const database = await result(opening);
  const transaction = database.transaction(["images", "stamps"], mode);
  const end = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  database.close();
  return (
    await Promise.all([work(transaction.objectStore("images"), transaction.objectStore("stamps")), end])
  )[0];
}

/** The last that was written comes first. */
export function diskNames(): Promise<string[]> {
  return transact("readonly", async (_, stamps) => {
    const [names, times] = await Promise.all([
      result(stamps.getAllKeys()),
      result<number[]>(stamps.getAll()),
    ]);
    const disks = names.map((name, i) => ({ name: String(name), time: times[i] ?? 0 }));
    return disks.sort((a, b) => b.time - a.time).map(({ name }) => name);
  });
}

export function loadDisk(name: string): Promise<Disk | undefined> {
  return transact("readonly", async (images, stamps) => {
    const [image, stamp] = await Promise.all([result(images.get(name)), result(stamps.get(name))]);
    return image instanceof Uint8Array ? { name, image, stamp } : undefined;
  });
}

/** Replaces only the disk that it comes from. If another has its name, as from another tab, it gets a new one. */
export function storeDisk(disk: Disk): Promise<Disk> {
  return transact("readwrite", async (images, stamps) => {
    let name = disk.name;
    for (let copy = 2; ; copy++) {
      const found: unknown = await result(stamps.get(name));
      if (found === undefined || (found === disk.stamp && name === disk.name)) break;
      name = `${disk.name} (${copy})`;
    }
    const stamp = Math.max(Date.now(), (disk.stamp ?? 0) + 1);
    images.put(disk.image, name);
    stamps.put(stamp, name);
    return { name, image: disk.image, stamp };
  });
}

export function deleteDisk(name: string): Promise<unknown> {
  return transact("readwrite", (images, stamps) =>
    Promise.all([result(images.delete(name)), result(stamps.delete(name))]),
  );
}

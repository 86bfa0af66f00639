// Remembers small choices. They are not work, so a browser that will not keep them is no cause for a message.

/** This tab's own choice comes first, so that two tabs each come back to theirs. */
export function recall(name: string): string | null {
  try {
    return sessionStorage.getItem(`vitrine.${name}`) ?? localStorage.getItem(`vitrine.${name}`);
  } catch {
    return null;
  }
}

export function remember(name: string, value: string): void {
  try {
    sessionStorage.setItem(`vitrine.${name}`, value);
    localStorage.setItem(`vitrine.${name}`, value);
  } catch {
    // The choice holds until the page is closed.
  }
}

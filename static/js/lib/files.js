// Files dropped on the window, with folders opened out.

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<File[]>}
 */
async function filesUnder(entry) {
  if (entry.isFile) return [await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject))];
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const files = [];
  // A reader gives its entries in batches, and then an empty one.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return files;
    for (const child of batch) if (!child.name.startsWith('.')) files.push(...await filesUnder(child));
  }
}

/**
 * Takes drops anywhere on the page, and marks the body while files hover over it.
 * @param {(files: Promise<File[]>) => unknown} onDrop
 * @param {GlobalEventHandlers} [target] a dialog, which takes them in the page's place
 */
export function acceptDrops(onDrop, target = window) {
  /** @param {DragEvent} event */
  const takes = (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return false;
    event.preventDefault();
    event.stopPropagation();
    return true;
  };
  /** @param {boolean} on */
  const mark = (on) => document.body.classList.toggle('files-hover', on && target === window);
  for (const kind of /** @type {const} */ (['dragenter', 'dragover'])) target.addEventListener(kind, (event) => takes(event) && mark(true));
  target.addEventListener('dragleave', (event) => event.relatedTarget || mark(false));
  target.addEventListener('drop', (event) => {
    if (!takes(event)) return;
    mark(false);
    // The items are gone once this handler returns.
    const found = [...event.dataTransfer?.items ?? []].map((item) => {
      const entry = item.webkitGetAsEntry();
      return entry ? filesUnder(entry) : (item.getAsFile() ?? []);
    });
    onDrop(Promise.all(found).then((lists) => lists.flat()));
  });
}

/**
 * Passes on the files chosen in an input, and lets the same ones be chosen again.
 * @param {HTMLElement} element
 * @param {(files: File[]) => unknown} onChoice
 */
export function acceptChoice(element, onChoice) {
  const input = /** @type {HTMLInputElement} */ (element);
  input.addEventListener('change', () => {
    const files = [...input.files ?? []].filter((file) => !/(^|\/)\./.test(file.webkitRelativePath));
    input.value = '';
    onChoice(files);
  });
}

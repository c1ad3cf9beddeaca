/** Directories, links and files, with paths resolved as the kernel does: a `..` after a link leaves its target. */
export class FileTree {
  root = { path: '', children: new Map() };

  /** `entry` is a file or a `{ link }`, whose target is an absolute path or a function that gives one. */
  add(path, entry) {
    const names = path.split('/').slice(1);
    let parent = this.root;
    for (const name of names.slice(0, -1)) {
      if (!parent.children.has(name)) {
        parent.children.set(name, { path: `${parent.path}/${name}`, parent, children: new Map() });
      }
      parent = parent.children.get(name);
    }
    const node = { ...entry, path, parent, name: names.at(-1) };
    parent.children.set(node.name, node);
    return node;
  }

  /** Directories that it leaves empty go too. */
  remove(node) {
    node.gone = true;
    node.parent.children.delete(node.path.split('/').at(-1));
    if (node.parent.children.size === 0 && node.parent !== this.root) this.remove(node.parent);
  }

  find(path) {
    let node = this.root;
    for (const name of path.split('/')) {
      if (name === '' || name === '.') continue;
      node = name === '..' ? (node.parent ?? node) : node.children?.get(name);
      if (node?.link) node = this.find(typeof node.link === 'function' ? node.link() : node.link);
      if (!node) return undefined;
    }
    return node;
  }
}

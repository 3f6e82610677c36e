// Puts each field's description into the declared types, for an editor's hover. The types of jobs
// are inferred from their schemas, and TypeScript drops comments when it spells those out.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { descriptionOf } from './descriptions.mjs';

const LAYERS = ['base', 'models', 'payoffs', 'formulas', 'jobs'];

/** Of `kind: "heston"`, or `kind: v.LiteralSchema<"heston", …>`. */
function kindOf({ members }) {
  const kind = members.find(({ name }) => name?.text === 'kind')?.type?.getText();
  return kind?.match(/^(?:[^<|]*LiteralSchema<)?["']([\w-]+)["'](?:,|$)/)?.[1];
}

/**
 * The descriptions to insert below a node, each with its position, in order. `named` gathers the
 * types that are only referred to, such as `Curve`, each with the field that holds it.
 */
function commentsIn(node, holder, named, found = []) {
  if (!ts.isTypeLiteralNode(node) && !ts.isInterfaceDeclaration(node)) {
    const name = (node.qualifier ?? node.typeName)?.text;
    if (name && holder !== 'job') named.set(name, holder);
    ts.forEachChild(node, (child) => void commentsIn(child, holder, named, found));
    return found;
  }
  const owner = kindOf(node) ?? holder;
  for (const member of node.members) {
    const field = member.name?.text;
    const text = field && descriptionOf(owner, field);
    if (text) found.push({ from: member.getStart(undefined, true), to: member.getStart(), text });
    commentsIn(member, field ?? holder, named, found);
  }
  return found;
}

function withComments(source, comments) {
  let [result, position] = ['', 0];
  for (const { from, to, text } of comments.toSorted((a, b) => a.from - b.from)) {
    result += `${source.slice(position, from)}/** ${text} */ `;
    position = to;
  }
  return result + source.slice(position);
}

export function describeTypes(folder) {
  const files = LAYERS.flatMap((layer) =>
    readdirSync(join(folder, layer), { recursive: true }).map((name) => join(folder, layer, name)),
  )
    .filter((path) => path.endsWith('.d.ts'))
    .map((path) =>
      ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true),
    );
  const statements = files.flatMap((file) => [...file.statements]);

  const named = new Map();
  const comments = new Map();
  for (const statement of statements.filter(ts.isVariableStatement)) {
    if (statement.getText().includes('Schema<'))
      comments.set(statement, commentsIn(statement, 'job', named));
  }
  // This loop also meets the names that it adds itself.
  for (const [name, holder] of named) {
    for (const statement of statements.filter((each) => each.name?.text === name)) {
      comments.set(statement, commentsIn(statement, holder, named));
    }
  }
  for (const file of files) {
    const own = file.statements.flatMap((statement) => comments.get(statement) ?? []);
    writeFileSync(file.fileName, withComments(file.text, own));
  }
}

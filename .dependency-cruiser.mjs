// The layers of src/, lowest first. CONTRIBUTING.md says what each one holds.
const LAYERS = [
  'base',
  'program',
  'engines',
  'models',
  'estimators',
  'payoffs',
  'formulas',
  'jobs',
  'hosts',
];

const inLayers = (layers) => `^src/(${layers.join('|')})/`;

export default {
  forbidden: [
    ...LAYERS.slice(0, -1).map((layer, i) => ({
      name: `above-${layer}`,
      comment: 'A layer imports only from itself and from the layers below it.',
      severity: 'error',
      from: { path: inLayers([layer]) },
      to: { path: '^src/', pathNot: inLayers(LAYERS.slice(0, i + 1)) },
    })),
    {
      name: 'hosts-from-index',
      comment: "The hosts may use the public index, and `import 'pathwise'` loads none of them.",
      severity: 'error',
      from: { path: '^src/index\\.ts$' },
      to: { path: inLayers(['hosts']) },
    },
    {
      name: 'outside-the-layers',
      comment: 'Every file but the index belongs to a layer, or the rules above would not see it.',
      severity: 'error',
      from: { path: '^src/' },
      to: { path: '^src/', pathNot: [inLayers(LAYERS), '^src/index\\.ts$'] },
    },
    { name: 'circle', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'unresolved',
      comment: 'An import that cannot be followed could hide a breach of the other rules.',
      severity: 'error',
      from: {},
      to: { path: '^\\.', couldNotResolve: true },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    // Imports of types count too, although the compiler erases them.
    tsPreCompilationDeps: true,
  },
};

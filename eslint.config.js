import js from '@eslint/js';
import globals from 'globals';

// Users' text must stay text, so nothing may parse a string as markup.
const markupSinks = ['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({
  property,
  message: 'Build elements with h() from lib/dom.js.',
}));

export default [
  { ignores: ['static/vendor/'] },
  js.configs.recommended,
  {
    files: ['static/js/**/*.js'],
    languageOptions: { globals: { ...globals.browser, ol: 'readonly', uPlot: 'readonly' } },
    rules: {
      eqeqeq: ['error', 'smart'],
      'no-console': 'error',
      'no-eval': 'error',
      'no-restricted-properties': ['error', ...markupSinks],
      'no-var': 'error',
      'prefer-const': 'error',
    },
  },
  { files: ['**/*.mjs'], languageOptions: { globals: globals.node } },
];

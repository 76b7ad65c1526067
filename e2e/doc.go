// Package e2e tests Wardrop's pages in Chromium, with real mouse and key
// events, against a server in the same process.
//
// Chromium is looked for on PATH, or named by WARDROP_CHROMIUM. Where
// WARDROP_SCREENSHOTS names a folder, the tests save screenshots there, 1440
// and 820 pixels wide. The accessibility checks need `npm ci`.
package e2e

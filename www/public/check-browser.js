// Not bundled, and in plain syntax, so that it runs in browsers that cannot even parse the rest.
(() => {
  // One function that returns a 128-bit constant.
  const simd = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 22, 1, 20, 0, 253, 12];
  const needs = [
    [
      () => location.protocol !== "file:",
      "This page was opened as a file, and browsers run its engine only from a web server. Run npm start, or put the folder on any static host.",
    ],
    [
      () => typeof WebAssembly === "object",
      "This browser has no WebAssembly, or has it switched off, as lockdown and enhanced security modes do.",
    ],
    [
      () => WebAssembly.validate(new Uint8Array(simd.concat(new Array(16).fill(0), 11))),
      "This browser's WebAssembly lacks SIMD instructions. A current Chrome, Edge, Firefox or Safari has them.",
    ],
    [() => typeof Worker === "function", "This browser has no web workers, which the searches run in."],
    [
      () => typeof [].toSorted === "function" && CSS.supports("selector(:has(a))"),
      "This browser is too old. Gridwright needs Chrome or Edge 111, Firefox 121, Safari 16.4, or a later one.",
    ],
  ];
  const unmet = needs.find((need) => !need[0]());
  if (!unmet) return;
  document.documentElement.setAttribute("data-unsupported", "");
  document.getElementById("splash-message").textContent = `Gridwright cannot run here. ${unmet[1]}`;
})();

import js from "@eslint/js";

export default [
  { ignores: [".venv/", "_build/", "build/", "dist/", "aplbook/page/web/d3/"] },
  js.configs.recommended,
  {
    rules: {
      "no-undef": "off", // tsc checks names, and knows the browser's
      "no-var": "error",
      "prefer-const": ["error", { destructuring: "all" }],
      eqeqeq: "error",
    },
  },
];

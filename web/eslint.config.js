import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default [
  { ignores: ["dist", "site"] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
  { files: ["scripts/**"], languageOptions: { globals: { URL: "readonly" } } },
];

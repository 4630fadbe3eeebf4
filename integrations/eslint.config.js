// The lint of all TypeScript and JavaScript here. Each folder has its own tsconfig.json.
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

export default defineConfig(js.configs.recommended, typescript.configs.strict);

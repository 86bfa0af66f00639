import js from "@eslint/js";
import typescript from "typescript-eslint";

const markup = "Text must stay text: make elements, and set textContent.";

export default typescript.config(js.configs.recommended, typescript.configs.recommended, {
  rules: {
    eqeqeq: "error",
    "no-undef": "off", // tsc knows better
    "no-restricted-syntax": [
      "error",
      {
        selector: "AssignmentExpression[left.property.name=/^(inner|outer)HTML$/][right.type!='Literal']",
        message: markup,
      },
      { selector: "CallExpression[callee.property.name='insertAdjacentHTML']", message: markup },
    ],
  },
});

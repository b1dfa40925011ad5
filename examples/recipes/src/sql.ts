// src/sql.ts
import { callerOf } from "callsite.macro";

function sql(strings: TemplateStringsArray, ...values: unknown[]) {
  const { file, line } = callerOf(values);
  const text = strings.reduce((all, part, i) => `${all}$${i}${part}`);
  return { text: `${text} /* ${file}:${line} */`, values };
}

console.log(sql`select * from users where id = ${7}`);

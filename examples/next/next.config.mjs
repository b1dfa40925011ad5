import { withCallsite } from "callsite.macro/next";

export default withCallsite({ reactCompiler: true });

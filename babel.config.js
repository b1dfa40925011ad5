// Compiles examples/basic for `npm start`. The package itself is built by tsc.
module.exports = {
  targets: { node: "current" },
  presets: [
    ["@babel/preset-env", { modules: "commonjs" }],
    "@babel/preset-typescript",
    "@babel/preset-react",
  ],
  plugins: [require.resolve("callsite.macro/plugin")],
};

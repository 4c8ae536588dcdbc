/** The bundler turns a Lustre file into its text. */
declare module "*.lus" {
  const text: string;
  export default text;
}

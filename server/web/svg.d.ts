/** Importing an SVG gives its URL. */
declare module "*.svg" {
  const address: string;
  export default address;
}

/** The only module that loads the protocol's libraries. The build bundles them into it; others import only their types. */
export { createConnection, ResponseError, TextDocuments } from "vscode-languageserver/node";
export { TextDocument } from "vscode-languageserver-textdocument";

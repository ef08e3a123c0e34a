import { LanguageSupport, StreamLanguage } from "@codemirror/language";
import type { JupyterFrontEnd, JupyterFrontEndPlugin } from "@jupyterlab/application";
import { IEditorLanguageRegistry } from "@jupyterlab/codemirror";

import { parser } from "./tokens";

/** The kernel names the same type in its `kernel_info_reply`, which is how a notebook finds this language. */
const MIME_TYPE = "text/x-hsys";

const plugin: JupyterFrontEndPlugin<void> = {
  id: "jupyterlab-hsys:highlighting",
  description: "Highlights hsys in notebooks and in .hsys files.",
  autoStart: true,
  requires: [IEditorLanguageRegistry],
  activate(app: JupyterFrontEnd, languages: IEditorLanguageRegistry): void {
    languages.addLanguage({
      name: "hsys",
      displayName: "hsys",
      mime: MIME_TYPE,
      extensions: ["hsys"],
      support: new LanguageSupport(StreamLanguage.define(parser)),
    });
    app.docRegistry.addFileType({ name: "hsys", displayName: "hsys", extensions: [".hsys"], mimeTypes: [MIME_TYPE] });
  },
};

export default plugin;

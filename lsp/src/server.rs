//! The protocol's methods. Notifications change the workspace without waiting for anything; requests only read it.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use hsys_language::assist::Assistant;
use tokio::task::spawn_blocking;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, ClientSocket, LanguageServer, LspService};

use crate::client::{Abilities, Fixes};
use crate::features::navigation::Cells;
use crate::features::{completion, diagnostics, formatting, help, structure};
use crate::revision::Revision;
use crate::workspace::Workspace;
use crate::{background, notebook};

/// A hover cannot be updated once it shows, so it waits this long for a mixed volume that is on its way.
const HOVER_PATIENCE: Duration = Duration::from_millis(400);

pub fn service() -> (LspService<Server>, ClientSocket) {
    LspService::build(|client| Server { client, abilities: OnceLock::new(), workspace: Mutex::default() })
        .custom_method("notebookDocument/didOpen", Server::did_open_notebook)
        .custom_method("notebookDocument/didChange", Server::did_change_notebook)
        .custom_method("notebookDocument/didClose", Server::did_close_notebook)
        .custom_method("hsys/debug/text", Server::text)
        .finish()
}

pub struct Server {
    client: Client,
    abilities: OnceLock<Abilities>,
    workspace: Mutex<Workspace>,
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        _ = self.abilities.set(Abilities::new(&params.capabilities.experimental.unwrap_or_default()));
        let server_info = ServerInfo { name: "hsys".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult { capabilities: capabilities(self.abilities()), server_info: Some(server_info) })
    }

    async fn shutdown(&self) -> Result<()> {
        *self.workspace() = Workspace::default();
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.update(|workspace| workspace.open(params.text_document)).await;
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.update(|workspace| workspace.edit(&params.text_document, &params.content_changes)).await;
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.update(|workspace| workspace.close(&params.text_document.uri)).await;
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let CodeActionParams { text_document, range, context, .. } = params;
        let abilities = self.abilities();
        self.answer(&text_document, move |assistant, revision| {
            diagnostics::fixes(assistant, revision, range, &context, abilities)
        })
        .await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<serde_json::Value>> {
        let (document, edit) = diagnostics::commanded_fix(params)?;
        if self.workspace().revision(&document.uri).is_none_or(|revision| revision.version != document.version) {
            return Err(Error::content_modified());
        }
        self.client.apply_edit(edit).await.map(|_| None)
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let Some(revision) = self.workspace().revision(&text_document.uri) else { return Ok(None) };
        let assistant = revision.assistant().await?;
        let counted = async {
            while assistant.hover_is_pending(revision.text.offset(position)) {
                revision.counted.notified().await;
            }
        };
        _ = revision.while_current(tokio::time::timeout(HOVER_PATIENCE, counted)).await?;
        let markup = self.abilities().hover;
        answer_from(revision, move |assistant, revision| help::hover(assistant, &revision.text, position, markup)).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let abilities = self.abilities();
        self.answer(&text_document, move |assistant, revision| {
            help::signature(assistant, &revision.text, position, abilities)
        })
        .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let range = params.range;
        self.answer(&params.text_document, move |assistant, revision| {
            Some(help::hints(assistant, &revision.text, range))
        })
        .await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let abilities = self.abilities();
        self.answer(&text_document, move |assistant, revision| {
            Some(completion::list(assistant, &revision.text, position, abilities))
        })
        .await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.navigate(params.text_document_position_params, |cells| Ok(cells.definition())).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let with_definition = params.context.include_declaration;
        self.navigate(params.text_document_position, move |cells| Ok(Some(cells.references(with_definition)))).await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        self.navigate(params.text_document_position_params, |cells| Ok(Some(cells.highlights()))).await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.navigate(params, |cells| Ok(cells.renamable())).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.navigate(params.text_document_position, move |cells| cells.rename(&params.new_name).map(Some)).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        let abilities = self.abilities();
        self.answer(&params.text_document, move |assistant, revision| {
            Some(structure::symbols(assistant, revision, abilities))
        })
        .await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.answer(&params.text_document, |assistant, revision| Some(structure::folds(assistant, &revision.text)))
            .await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.answer(&params.text_document, |assistant, revision| {
            Some(structure::tokens(assistant, &revision.text).into())
        })
        .await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.answer(&params.text_document, |_, revision| formatting::edits(&revision.text)).await
    }
}

impl Server {
    async fn did_open_notebook(&self, params: notebook::Opened) {
        self.update(|workspace| params.apply(workspace)).await;
    }

    async fn did_change_notebook(&self, params: notebook::Changed) {
        self.update(|workspace| params.apply(workspace)).await;
    }

    async fn did_close_notebook(&self, params: notebook::Closed) {
        self.update(|workspace| params.apply(workspace)).await;
    }

    /// The server's copy of a document, for finding faults in synchronisation.
    async fn text(&self, document: TextDocumentIdentifier) -> Result<Option<String>> {
        Ok(self.workspace().revision(&document.uri).map(|revision| revision.text.as_str().into()))
    }

    async fn update(&self, change: impl FnOnce(&mut Workspace)) {
        let closed = {
            let mut workspace = self.workspace();
            change(&mut workspace);
            for unchecked in workspace.settle() {
                tokio::spawn(background::follow_edit(unchecked, self.client.clone(), self.abilities()));
            }
            workspace.take_closed()
        };
        // Sent all at once, so that none can overtake the diagnostics of a document that is opened again.
        let cleared = closed.into_iter().map(|uri| self.client.publish_diagnostics(uri, Vec::new(), None));
        futures::future::join_all(cleared).await;
    }

    async fn answer<T: Send + 'static>(
        &self,
        document: &TextDocumentIdentifier,
        query: impl FnOnce(&Assistant, &Revision) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(revision) = self.workspace().revision(&document.uri) else { return Ok(None) };
        answer_from(revision, query).await
    }

    async fn navigate<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        query: impl FnOnce(&Cells) -> Result<Option<T>> + Send + 'static,
    ) -> Result<Option<T>> {
        let revisions = self.workspace().with_siblings(&place.text_document.uri);
        let mut assistants = Vec::new();
        for revision in &revisions {
            assistants.push(revision.assistant().await?);
        }
        // An edit in any cell makes the last one stale too.
        let Some(last) = revisions.last().cloned() else { return Ok(None) };
        let Some(cells) = Cells::new(revisions, assistants, &place) else { return Ok(None) };
        off_thread(&last, move || query(&cells)).await?
    }

    fn abilities(&self) -> Abilities {
        self.abilities.get().copied().unwrap_or_default()
    }

    fn workspace(&self) -> MutexGuard<'_, Workspace> {
        self.workspace.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

async fn answer_from<T: Send + 'static>(
    revision: Arc<Revision>,
    query: impl FnOnce(&Assistant, &Revision) -> T + Send + 'static,
) -> Result<T> {
    let assistant = revision.assistant().await?;
    off_thread(&revision.clone(), move || query(&assistant, &revision)).await
}

/// A panic in `work` fails this one request and nothing else.
async fn off_thread<T: Send + 'static>(revision: &Revision, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    revision.while_current(spawn_blocking(work)).await?.map_err(|_| Error::internal_error())
}

fn capabilities(abilities: Abilities) -> ServerCapabilities {
    let characters = |list: &str| Some(list.chars().map(String::from).collect());
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..Default::default()
    };
    let fixes = CodeActionOptions { code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]), ..Default::default() };
    let rename = RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    let tokens = SemanticTokensOptions {
        legend: structure::legend(),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        code_action_provider: match abilities.fixes {
            Fixes::AsEdits => Some(fixes.into()),
            Fixes::AsCommands => Some(true.into()),
            Fixes::NotAtAll => None,
        },
        execute_command_provider: (abilities.fixes == Fixes::AsCommands)
            .then(|| ExecuteCommandOptions { commands: vec![diagnostics::APPLY_FIX.into()], ..Default::default() }),
        hover_provider: Some(true.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions { trigger_characters: characters("."), ..Default::default() }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: characters("(,"),
            retrigger_characters: characters("="),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(if abilities.prepare_rename { OneOf::Right(rename) } else { OneOf::Left(true) }),
        document_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(tokens.into()),
        document_formatting_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}

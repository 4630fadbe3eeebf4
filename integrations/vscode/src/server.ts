// Keeps one `spc --lsp` running with the current settings. Starts and stops take turns, so that
// quick changes of a setting leave no second server behind.
import * as vscode from "vscode";
import { LanguageClient, State } from "vscode-languageclient/node";
import type { Batch } from "./ledger";
import { tryServer } from "./program";
import { complain, configuredProgram } from "./settings";
import { SCHEMES, type Verdicts } from "./verdicts";

export class Server {
  private client: LanguageClient | undefined;
  private turn = Promise.resolve();

  constructor(
    private readonly verdicts: Verdicts,
    private readonly outputChannel: vscode.OutputChannel,
  ) {}

  restart(): Promise<void> {
    return this.inTurn(async () => {
      await this.halt();
      await this.start();
    });
  }

  stop(): Promise<void> {
    return this.inTurn(() => this.halt());
  }

  private inTurn(action: () => Promise<void>): Promise<void> {
    this.turn = this.turn.then(action).catch((error: unknown) => {
      this.verdicts.reset(false);
      void complain(error);
    });
    return this.turn;
  }

  private async start(): Promise<void> {
    this.verdicts.reset(true);
    const program = configuredProgram();
    await tryServer(program);
    // Naming a transport would add --stdio, which spc does not take.
    const executable = { command: program.path, args: ["--lsp", ...program.args] };
    const client = new LanguageClient("spc", "spc", executable, {
      documentSelector: SCHEMES.map((scheme) => ({ scheme, language: "sp" })),
      initializationOptions: { verdictNotifications: true },
      outputChannel: this.outputChannel,
    });
    client.onNotification("spc/verdicts", (batch: Batch) => {
      if (client === this.client) this.verdicts.take(batch);
    });
    client.onDidChangeState(({ newState }) => {
      if (client === this.client) this.verdicts.reset(newState !== State.Stopped);
    });
    this.client = client;
    await client.start();
  }

  private async halt(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    this.verdicts.reset(true);
    // A server that has crashed or hangs cannot be asked to stop, and is dropped all the same.
    await client?.dispose().catch((error: unknown) => this.outputChannel.appendLine(String(error)));
    client?.diagnostics?.dispose();
  }
}

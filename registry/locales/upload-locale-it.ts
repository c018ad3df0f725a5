import type { AllMessages, Count, Files } from "@/lib/upload/messages"
import { counting } from "./counting"

const { number, plural } = counting("it")
const counted = (p: Count) => plural(p, { many: "# di file", other: "# file" })
const named = (p: Files) => (p.count === 1 ? p.name : counted(p))
const families: Record<string, string> = {
  image: "immagini",
  video: "video",
  audio: "file audio",
  text: "file di testo",
}

/** Model-translated, and not reviewed by a native speaker. Use it with `locale: "it"`. */
export const uploadLocaleIt: AllMessages = {
  // Refused picks
  typeFamily: (p) => families[p.family] ?? `file ${p.family}`,
  invalidType: (p) => `Il tipo di ${p.name} non è accettato; scegli ${p.types}.`,
  invalidTypeReason: (p) => `Tipo non accettato; scegli ${p.types}.`,
  tooLarge: (p) => `${p.name} pesa ${p.size}; il limite è ${p.limit}.`,
  tooLargeReason: (p) => `Troppo grande; il limite è ${p.limit}.`,
  tooMany: (p) =>
    `${p.name} non è stato aggiunto; il limite è di ${counted({ ...p, count: p.limit })}.`,
  tooManyReason: (p) => `Non aggiunto; il limite è di ${counted({ ...p, count: p.limit })}.`,
  duplicate: (p) =>
    p.name === p.original
      ? `${p.name} è già stato aggiunto.`
      : `${p.name} è un duplicato di ${p.original}.`,
  duplicateReason: "Già aggiunto.",
  notPrepared: "Non è stato possibile preparare il file per il caricamento.",
  packageRefused: "Non può essere aggiunto così com’è. Comprimilo e aggiungi il file ZIP.",
  notAFile: "Questo è un link, non un file. Salvalo prima sul dispositivo, poi aggiungilo.",
  emptyFolder: "Questa cartella non contiene file.",
  totalTooLarge: (p) =>
    `${p.name} non è stato aggiunto; il limite per tutti i file insieme è ${p.limit}.`,
  totalTooLargeReason: (p) => `Non aggiunto; il limite per tutti i file insieme è ${p.limit}.`,
  cropUnopened:
    "Impossibile aprire questa immagine per ritagliarla. Puoi caricarla senza ritaglio.",
  imageDamaged: "L’immagine è danneggiata o in un formato che non si può aprire.",
  imageTooLarge: "L’immagine è troppo grande per essere modificata in questo browser.",
  canvasBlocked:
    "Le impostazioni sulla privacy di questo browser impediscono di modificare qui le immagini.",
  locationNotRemoved:
    "Non è stato possibile rimuovere la posizione dall’immagine, quindi non è stata aggiunta.",

  // Failed uploads
  refused: "Il server ha rifiutato questo file.",
  unauthorized: "Non hai effettuato l’accesso. Accedi e riprova.",
  forbidden: "Non hai l’autorizzazione per caricare questo file.",
  sessionExpired: "La sessione è scaduta. Ricarica la pagina e riprova.",
  requestTooLarge: "Il server ha rifiutato il caricamento perché troppo grande.",
  tooBusy: "Il server è troppo occupato. Riprova più tardi.",
  linkExpired: "Questo link è scaduto. Ricarica la pagina e riprova.",
  serverError: "Il server ha avuto un problema. Riprova tra poco.",
  invalidResponse: "Il server ha inviato una risposta inattesa. Riprova o ricarica la pagina.",
  storageFull: "L’archivio è pieno. Contatta il proprietario del sito.",
  storageError: "L’archivio non ha accettato il file. Riprova tra poco.",
  blocked: "L’archivio non consente caricamenti da questo sito. Contatta il gestore del sito.",
  stalled: "Il caricamento si è bloccato. Controlla la rete e riprova.",
  unknownError: "Qualcosa è andato storto. Riprova.",
  unreadable: "Il file è cambiato o non è leggibile. Sceglilo di nuovo.",
  networkError: "Connessione non riuscita. Controlla la rete e riprova.",
  needsReload: "Questa pagina non è aggiornata. Ricaricala e riprova.",
  notSetUp: "I caricamenti non sono configurati correttamente su questo sito. Contatta il gestore.",
  fileNeeded: "Scegli di nuovo questo file per continuare.",
  fieldFile: "file",
  fieldName: "nome del file",
  fieldSize: "dimensione del file",
  fieldType: "tipo di file",
  fieldHash: "checksum del file",

  // Spoken by screen readers
  saidAdded: (p) => `${named(p)} ${plural(p, { one: "aggiunto", other: "aggiunti" })}.`,
  saidStarted: (p) => `Caricamento di ${named(p)}.`,
  saidCompleted: (p) => `${named(p)} ${plural(p, { one: "caricato", other: "caricati" })}.`,
  saidFailed: (p) => `Impossibile caricare ${named(p)}. ${p.reason}`,
  saidRemoved: (p) => `${named(p)} ${plural(p, { one: "rimosso", other: "rimossi" })}.`,
  saidRenamed: (p) => `Rinominato in ${p.name}.`,
  saidReplaced: (p) => `Sostituito: ${named(p)}.`,
  saidMoved: (p) =>
    `${p.name} spostato in posizione ${number(p.position, p)} di ${number(p.count, p)}.`,

  // Picking
  choose: (p) => (p.multiple ? "Scegli i file" : "Scegli un file"),
  chooseFolder: "Scegli una cartella",
  orDrop: "o trascina qui",
  dropHere: "Rilascia per aggiungere",
  dropRefused: "Questo tipo di file non è accettato",
  limitCount: (p) => `fino a ${counted(p)}`,
  limitSize: (p) => (p.multiple ? `${p.limit} ciascuno` : `fino a ${p.limit}`),
  limitTotal: (p) => `${p.limit} in totale`,
  limitReached: "Limite raggiunto. Rimuovi un file per aggiungerne un altro.",

  // A row's phase
  preparing: "Preparazione",
  waiting: "Pronto da caricare",
  queued: "In coda",
  sending: "Caricamento",
  confirming: "Completamento",
  checking: "Verifica del file",
  retrying: "Nuovo tentativo",
  offline: "In attesa di connessione",
  paused: "In pausa",
  added: "Aggiunto",
  complete: "Caricato",

  // List and Errors
  list: "File",
  progressOf: (p) => `Caricamento di ${p.name}`,
  remove: (p) => `Rimuovi ${p.name}`,
  retry: (p) => `Riprova ${p.name}`,
  pause: (p) => `Sospendi ${p.name}`,
  resume: (p) => `Riprendi ${p.name}`,
  downloadFile: (p) => `Scarica ${p.name}`,
  replace: (p) => `Sostituisci ${p.name}`,
  replacing: (p) => `Sostituisce ${p.name}`,
  rename: (p) => `Rinomina ${p.name}`,
  newName: "Nuovo nome",
  nameNeeded: "Inserisci un nome.",
  reorder: (p) => `Sposta ${p.name}`,
  reorderHint: "Trascina, usa le frecce, oppure premi qui e poi la maniglia di un altro file.",
  chooseAgain: (p) => `Scegli di nuovo ${p.name}`,
  errors: "Problemi di caricamento",
  andMore: (p) => `e ancora ${number(p.count, p)}`,
  dismiss: "Chiudi",

  // Summary
  summary: (p) => `Caricati: ${number(p.done, p)} di ${counted(p)}`,
  summaryAdded: (p) => `Aggiunti: ${number(p.done, p)} di ${number(p.count, p)}`,
  summaryFailed: (p) =>
    `${number(p.count, p)} non ${plural(p, { one: "riuscito", other: "riusciti" })}`,
  totalProgress: "Avanzamento totale",
  speed: (p) => `${p.size}/s`,
  timeLeft: (p) => `ancora ${p.time}`,
  start: "Carica",
  pauseAll: "Sospendi",
  resumeAll: "Riprendi",
  clearAll: "Rimuovi tutto",

  // Avatar and cropping
  choosePicture: "Scegli un’immagine",
  changePicture: "Cambia immagine",
  removePicture: "Rimuovi immagine",
  cropTitle: "Ritaglia immagine",
  cropHint: "Trascina l’immagine o spostala con le frecce.",
  cropPosition: (p) => `${number(p.position, p)} di ${number(p.count, p)}`,
  cropSkip: "Salta",
  cropCancelAll: "Annulla le altre",
  cropFirstFrame: "Viene conservato solo il primo fotogramma.",
  zoom: "Zoom",
  cancel: "Annulla",
  save: "Salva",

  // Why a form can't be submitted
  required: "Aggiungi un file.",
  fieldNeeded: (p) => `Completa i dati di ${p.name}.`,
  stillUploading: "Attendi la fine del caricamento.",
  stillPaused: "Riprendi o rimuovi il caricamento in pausa.",
  stillFailed: "Riprova o rimuovi il file non riuscito.",

  // Composer
  messageLabel: "Messaggio",
  messagePlaceholder: "Scrivi un messaggio…",
  attach: "Allega file",
  send: "Invia",
  sendWaiting: "Verrà inviato al termine dei caricamenti.",
  cancelSend: "Annulla l’invio",
  sendFailed: "Il messaggio non è stato inviato. Riprova.",
  sendInterrupted: "L’invio è stato interrotto. Controlla se il messaggio è arrivato.",
  sendPending: "Un messaggio precedente verrà inviato al termine dei suoi caricamenti.",
  sendElsewhere: "L’hai scritto altrove e può essere inviato solo lì.",
  sendCancelled: "L’invio è stato annullato.",
  sendAgain: "Invia di nuovo",
  discard: "Scarta",
  stop: "Interrompi",

  // Tray
  tray: "Caricamenti",
  trayUploading: (p) => `Caricamento di ${counted(p)}`,
  trayComplete: (p) => `${counted(p)} ${plural(p, { one: "caricato", other: "caricati" })}`,
  trayFailed: (p) => `${counted(p)} non ${plural(p, { one: "caricato", other: "caricati" })}`,
  trayDetails: "Dettagli",
  cancelAll: "Annulla tutto",
  close: "Chiudi",

  // Table
  sortBy: "Ordina per",
  columnName: "Nome",
  columnSize: "Dimensione",
  columnStatus: "Stato",
  columnActions: "Azioni",
  retryFailed: (p) =>
    `Riprova ${number(p.count, p)} non ${plural(p, { one: "riuscito", other: "riusciti" })}`,

  // Gallery and cover
  galleryHint: "Trascina per riordinare. La prima foto è la copertina.",
  cover: "Copertina",
  makeCover: (p) => `Usa ${p.name} come copertina`,
  altText: "Testo alternativo",
  altTextOf: (p) => `Testo alternativo per ${p.name}`,
  addCover: "Aggiungi una copertina",
  changeCover: "Cambia copertina",
  removeCover: "Rimuovi copertina",

  // Viewer
  previousFile: "File precedente",
  nextFile: "File successivo",
  filePosition: (p) => `${number(p.position, p)} di ${number(p.count, p)}`,
  download: "Scarica",
  openInTab: "Apri in una nuova scheda",
  textCut: "Viene mostrato solo l’inizio di questo file.",
  noPreview: "Questo file non può essere mostrato qui.",

  // Checklist and camera
  requiredMark: "Obbligatorio",
  takePhoto: "Scatta una foto",
  recordAudio: "Registra un audio",
  recordVideo: "Registra un video",
  record: "Registra",
  switchCamera: "Cambia fotocamera",
  tryAgain: "Riprova",
  add: "Aggiungi",
  recordingFull: "La registrazione si è fermata alla dimensione massima.",
  deviceRefused:
    "L’accesso è stato negato. Consentilo nelle impostazioni del browser o scegli un file.",
  deviceMissing: "Nessuna fotocamera o microfono disponibile. Scegli un file.",
  deviceInsecure: "Questa pagina non è sicura, quindi non può registrare. Scegli un file.",

  // Library
  library: "I tuoi file",
  search: "Cerca",
  noFiles: "Nessun file trovato.",
  loading: "Caricamento…",
  loadFailed: "Impossibile caricare i file.",
  addCount: (p) => `Aggiungi ${counted(p)}`,
}

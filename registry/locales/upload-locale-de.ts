import type { AllMessages, Count, Files } from "@/lib/upload/messages"
import { counting } from "./counting"

const { number, plural } = counting("de")
const counted = (p: Count) => plural(p, { one: "# Datei", other: "# Dateien" })
const named = (p: Files) => (p.count === 1 ? p.name : counted(p))
const families: Record<string, string> = {
  image: "Bilder",
  video: "Videos",
  audio: "Audiodateien",
  text: "Textdateien",
}

/** Model-translated, and not reviewed by a native speaker. Use it with `locale: "de"`. */
export const uploadLocaleDe: AllMessages = {
  // Refused picks
  typeFamily: (p) => families[p.family] ?? `${p.family}-Dateien`,
  invalidType: (p) => `${p.name} hat keinen erlaubten Typ; wählen Sie ${p.types}.`,
  invalidTypeReason: (p) => `Kein erlaubter Typ; wählen Sie ${p.types}.`,
  tooLarge: (p) => `${p.name} ist ${p.size} groß; das Limit liegt bei ${p.limit}.`,
  tooLargeReason: (p) => `Zu groß; das Limit liegt bei ${p.limit}.`,
  tooMany: (p) =>
    `${p.name} wurde nicht hinzugefügt; das Limit liegt bei ${counted({ ...p, count: p.limit })}.`,
  tooManyReason: (p) =>
    `Nicht hinzugefügt; das Limit liegt bei ${counted({ ...p, count: p.limit })}.`,
  duplicate: (p) =>
    p.name === p.original
      ? `${p.name} wurde bereits hinzugefügt.`
      : `${p.name} ist ein Duplikat von ${p.original}.`,
  duplicateReason: "Bereits hinzugefügt.",
  notPrepared: "Die Datei konnte nicht zum Hochladen vorbereitet werden.",
  packageRefused:
    "Das lässt sich so nicht hinzufügen. Komprimieren Sie es und fügen Sie die ZIP-Datei hinzu.",
  notAFile: "Das ist ein Link, keine Datei. Speichern Sie die Datei zuerst auf Ihrem Gerät.",
  emptyFolder: "Dieser Ordner enthält keine Dateien.",
  totalTooLarge: (p) =>
    `${p.name} wurde nicht hinzugefügt; das Limit für alle Dateien zusammen liegt bei ${p.limit}.`,
  totalTooLargeReason: (p) =>
    `Nicht hinzugefügt; das Limit für alle Dateien zusammen liegt bei ${p.limit}.`,
  cropUnopened:
    "Dieses Bild lässt sich nicht zum Zuschneiden öffnen. Sie können es ohne Zuschnitt hochladen.",
  imageDamaged: "Das Bild ist beschädigt oder hat ein Format, das sich nicht öffnen lässt.",
  imageTooLarge: "Das Bild ist zu groß, um es in diesem Browser zu bearbeiten.",
  canvasBlocked:
    "Die Datenschutzeinstellungen dieses Browsers verhindern hier das Bearbeiten von Bildern.",
  locationNotRemoved:
    "Der Standort ließ sich nicht aus dem Bild entfernen, daher wurde es nicht hinzugefügt.",

  // Failed uploads
  refused: "Der Server hat diese Datei abgelehnt.",
  unauthorized: "Sie sind abgemeldet. Melden Sie sich an und versuchen Sie es erneut.",
  forbidden: "Sie dürfen diese Datei nicht hochladen.",
  sessionExpired: "Ihre Sitzung ist abgelaufen. Laden Sie die Seite neu.",
  requestTooLarge: "Der Server hat den Upload als zu groß abgelehnt.",
  tooBusy: "Der Server ist überlastet. Versuchen Sie es später erneut.",
  linkExpired: "Dieser Link ist abgelaufen. Laden Sie die Seite neu und versuchen Sie es erneut.",
  serverError: "Auf dem Server ist ein Fehler aufgetreten. Versuchen Sie es gleich noch einmal.",
  invalidResponse: "Der Server hat unerwartet geantwortet. Versuchen Sie es erneut.",
  storageFull: "Der Speicher ist voll. Wenden Sie sich an den Betreiber der Website.",
  storageError: "Der Speicher hat die Datei nicht angenommen. Versuchen Sie es gleich noch einmal.",
  blocked:
    "Der Speicher erlaubt keine Uploads von dieser Website. Wenden Sie sich an den Betreiber.",
  stalled: "Der Upload kommt nicht voran. Prüfen Sie Ihr Netzwerk und versuchen Sie es erneut.",
  unknownError: "Etwas ist schiefgelaufen. Versuchen Sie es erneut.",
  unreadable: "Die Datei wurde geändert oder ist nicht lesbar. Wählen Sie sie erneut aus.",
  networkError: "Die Verbindung ist fehlgeschlagen. Prüfen Sie Ihr Netzwerk.",
  needsReload: "Diese Seite ist veraltet. Laden Sie sie neu und versuchen Sie es erneut.",
  notSetUp:
    "Uploads sind auf dieser Website falsch eingerichtet. Wenden Sie sich an den Betreiber.",
  fileNeeded: "Wählen Sie diese Datei erneut aus, um fortzufahren.",
  fieldFile: "Datei",
  fieldName: "Dateiname",
  fieldSize: "Dateigröße",
  fieldType: "Dateityp",
  fieldHash: "Prüfsumme",

  // Spoken by screen readers
  saidAdded: (p) => `${named(p)} hinzugefügt.`,
  saidStarted: (p) => `${named(p)} ${p.count === 1 ? "wird" : "werden"} hochgeladen.`,
  saidCompleted: (p) => `${named(p)} hochgeladen.`,
  saidFailed: (p) => `${named(p)} nicht hochgeladen. ${p.reason}`,
  saidRemoved: (p) => `${named(p)} entfernt.`,
  saidRenamed: (p) => `In ${p.name} umbenannt.`,
  saidReplaced: (p) => `${named(p)} ersetzt.`,
  saidMoved: (p) =>
    `${p.name} an Position ${number(p.position, p)} von ${number(p.count, p)} verschoben.`,

  // Picking
  choose: (p) => (p.multiple ? "Dateien auswählen" : "Datei auswählen"),
  chooseFolder: "Ordner auswählen",
  orDrop: "oder hierher ziehen",
  dropHere: "Zum Hinzufügen loslassen",
  dropRefused: "Dieser Dateityp ist nicht erlaubt",
  limitCount: (p) => `bis zu ${counted(p)}`,
  limitSize: (p) => (p.multiple ? `je ${p.limit}` : `bis zu ${p.limit}`),
  limitTotal: (p) => `insgesamt ${p.limit}`,
  limitReached: "Limit erreicht. Entfernen Sie eine Datei, um eine andere hinzuzufügen.",

  // A row's phase
  preparing: "Wird vorbereitet",
  waiting: "Bereit zum Hochladen",
  queued: "In der Warteschlange",
  sending: "Wird hochgeladen",
  confirming: "Wird abgeschlossen",
  checking: "Datei wird geprüft",
  retrying: "Neuer Versuch",
  offline: "Warten auf Verbindung",
  paused: "Angehalten",
  added: "Hinzugefügt",
  complete: "Hochgeladen",

  // List and Errors
  list: "Dateien",
  progressOf: (p) => `${p.name} wird hochgeladen`,
  remove: (p) => `${p.name} entfernen`,
  retry: (p) => `${p.name} erneut hochladen`,
  pause: (p) => `${p.name} anhalten`,
  resume: (p) => `${p.name} fortsetzen`,
  downloadFile: (p) => `${p.name} herunterladen`,
  replace: (p) => `${p.name} ersetzen`,
  replacing: (p) => `Ersetzt ${p.name}`,
  rename: (p) => `${p.name} umbenennen`,
  newName: "Neuer Name",
  nameNeeded: "Geben Sie einen Namen ein.",
  reorder: (p) => `${p.name} verschieben`,
  reorderHint:
    "Ziehen, die Pfeiltasten nutzen oder erst diesen und dann einen anderen Griff drücken.",
  chooseAgain: (p) => `${p.name} erneut auswählen`,
  errors: "Probleme beim Hochladen",
  andMore: (p) => `und ${number(p.count, p)} weitere`,
  dismiss: "Schließen",

  // Summary
  summary: (p) => `${number(p.done, p)} von ${counted(p)} hochgeladen`,
  summaryAdded: (p) => `${number(p.done, p)} von ${number(p.count, p)} hinzugefügt`,
  summaryFailed: (p) => `${number(p.count, p)} fehlgeschlagen`,
  totalProgress: "Gesamtfortschritt",
  speed: (p) => `${p.size}/s`,
  timeLeft: (p) => `noch ${p.time}`,
  start: "Hochladen",
  pauseAll: "Anhalten",
  resumeAll: "Fortsetzen",
  clearAll: "Alle entfernen",

  // Avatar and cropping
  choosePicture: "Bild auswählen",
  changePicture: "Bild ändern",
  removePicture: "Bild entfernen",
  cropTitle: "Bild zuschneiden",
  cropHint: "Verschieben Sie das Bild durch Ziehen oder mit den Pfeiltasten.",
  cropPosition: (p) => `${number(p.position, p)} von ${number(p.count, p)}`,
  cropSkip: "Auslassen",
  cropCancelAll: "Rest abbrechen",
  cropFirstFrame: "Nur das erste Einzelbild bleibt erhalten.",
  zoom: "Zoom",
  cancel: "Abbrechen",
  save: "Speichern",

  // Why a form can't be submitted
  required: "Fügen Sie eine Datei hinzu.",
  fieldNeeded: (p) => `Vervollständigen Sie die Angaben zu ${p.name}.`,
  stillUploading: "Warten Sie, bis der Upload abgeschlossen ist.",
  stillPaused: "Setzen Sie den angehaltenen Upload fort oder entfernen Sie ihn.",
  stillFailed: "Laden Sie die fehlgeschlagene Datei erneut hoch oder entfernen Sie sie.",

  // Composer
  messageLabel: "Nachricht",
  messagePlaceholder: "Nachricht schreiben…",
  attach: "Dateien anhängen",
  send: "Senden",
  sendWaiting: "Wird gesendet, sobald die Uploads fertig sind.",
  cancelSend: "Senden abbrechen",
  sendFailed: "Die Nachricht wurde nicht gesendet. Versuchen Sie es erneut.",
  sendInterrupted: "Das Senden wurde unterbrochen. Prüfen Sie, ob die Nachricht angekommen ist.",
  sendPending: "Eine frühere Nachricht wird gesendet, sobald ihre Uploads fertig sind.",
  sendElsewhere: "Woanders geschrieben und kann nur dorthin gesendet werden.",
  sendCancelled: "Das Senden wurde abgebrochen.",
  sendAgain: "Erneut senden",
  discard: "Verwerfen",
  stop: "Stoppen",

  // Tray
  tray: "Uploads",
  trayUploading: (p) => `${counted(p)} ${plural(p, { one: "wird", other: "werden" })} hochgeladen`,
  trayComplete: (p) => `${counted(p)} hochgeladen`,
  trayFailed: (p) => `${counted(p)} nicht hochgeladen`,
  trayDetails: "Details",
  cancelAll: "Alle abbrechen",
  close: "Schließen",

  // Table
  sortBy: "Sortieren nach",
  columnName: "Name",
  columnSize: "Größe",
  columnStatus: "Status",
  columnActions: "Aktionen",
  retryFailed: (p) => `${number(p.count, p)} fehlgeschlagene wiederholen`,

  // Gallery and cover
  galleryHint: "Zum Sortieren ziehen. Das erste Foto ist das Titelbild.",
  cover: "Titelbild",
  makeCover: (p) => `${p.name} als Titelbild verwenden`,
  altText: "Alternativtext",
  altTextOf: (p) => `Alternativtext für ${p.name}`,
  addCover: "Titelbild hinzufügen",
  changeCover: "Titelbild ändern",
  removeCover: "Titelbild entfernen",

  // Viewer
  previousFile: "Vorherige Datei",
  nextFile: "Nächste Datei",
  filePosition: (p) => `${number(p.position, p)} von ${number(p.count, p)}`,
  download: "Herunterladen",
  openInTab: "In neuem Tab öffnen",
  textCut: "Nur der Anfang dieser Datei wird angezeigt.",
  noPreview: "Diese Datei kann hier nicht angezeigt werden.",

  // Checklist and camera
  requiredMark: "Erforderlich",
  takePhoto: "Foto aufnehmen",
  recordAudio: "Ton aufnehmen",
  recordVideo: "Video aufnehmen",
  record: "Aufnehmen",
  switchCamera: "Kamera wechseln",
  tryAgain: "Erneut versuchen",
  add: "Hinzufügen",
  recordingFull: "Die Aufnahme wurde beim Größenlimit beendet.",
  deviceRefused:
    "Der Zugriff wurde verweigert. Erlauben Sie ihn in den Browsereinstellungen oder wählen Sie eine Datei aus.",
  deviceMissing:
    "Weder Kamera noch Mikrofon sind verfügbar. Wählen Sie stattdessen eine Datei aus.",
  deviceInsecure:
    "Diese Seite ist nicht sicher und kann daher nichts aufnehmen. Wählen Sie stattdessen eine Datei aus.",

  // Library
  library: "Ihre Dateien",
  search: "Suchen",
  noFiles: "Keine Dateien gefunden.",
  loading: "Wird geladen…",
  loadFailed: "Die Dateien konnten nicht geladen werden.",
  addCount: (p) => `${counted(p)} hinzufügen`,
}

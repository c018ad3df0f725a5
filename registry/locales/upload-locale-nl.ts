import type { AllMessages, Count, Files } from "@/lib/upload/messages"
import { counting } from "./counting"

const { number, plural } = counting("nl")
const counted = (p: Count) => plural(p, { one: "# bestand", other: "# bestanden" })
const named = (p: Files) => (p.count === 1 ? p.name : counted(p))
const families: Record<string, string> = {
  image: "afbeeldingen",
  video: "video’s",
  audio: "audiobestanden",
  text: "tekstbestanden",
}

/** Model-translated, and not reviewed by a native speaker. Use it with `locale: "nl"`. */
export const uploadLocaleNl: AllMessages = {
  // Refused picks
  typeFamily: (p) => families[p.family] ?? `${p.family}-bestanden`,
  invalidType: (p) => `${p.name} heeft geen toegestaan type; kies ${p.types}.`,
  invalidTypeReason: (p) => `Geen toegestaan type; kies ${p.types}.`,
  tooLarge: (p) => `${p.name} is ${p.size}; de limiet is ${p.limit}.`,
  tooLargeReason: (p) => `Te groot; de limiet is ${p.limit}.`,
  tooMany: (p) =>
    `${p.name} is niet toegevoegd; de limiet is ${counted({ ...p, count: p.limit })}.`,
  tooManyReason: (p) => `Niet toegevoegd; de limiet is ${counted({ ...p, count: p.limit })}.`,
  duplicate: (p) =>
    p.name === p.original
      ? `${p.name} is al toegevoegd.`
      : `${p.name} is een kopie van ${p.original}.`,
  duplicateReason: "Al toegevoegd.",
  notPrepared: "Het bestand kon niet worden voorbereid voor het uploaden.",
  packageRefused: "Dit kan zo niet worden toegevoegd. Comprimeer het en voeg het ZIP-bestand toe.",
  notAFile: "Dit is een link, geen bestand. Sla het eerst op je apparaat op en voeg het dan toe.",
  emptyFolder: "Deze map bevat geen bestanden.",
  totalTooLarge: (p) =>
    `${p.name} is niet toegevoegd; de limiet voor alle bestanden samen is ${p.limit}.`,
  totalTooLargeReason: (p) => `Niet toegevoegd; de limiet voor alle bestanden samen is ${p.limit}.`,
  cropUnopened:
    "Deze afbeelding kan niet worden geopend om bij te snijden. Uploaden zonder bijsnijden kan wel.",
  imageDamaged: "De afbeelding is beschadigd of heeft een indeling die niet kan worden geopend.",
  imageTooLarge: "De afbeelding is te groot om in deze browser te bewerken.",
  canvasBlocked:
    "Door de privacyinstellingen van deze browser kun je hier geen afbeeldingen bewerken.",
  locationNotRemoved:
    "De locatie kon niet uit de afbeelding worden verwijderd, dus die is niet toegevoegd.",

  // Failed uploads
  refused: "De server heeft dit bestand geweigerd.",
  unauthorized: "Je bent uitgelogd. Log in en probeer het opnieuw.",
  forbidden: "Je hebt geen toestemming om dit bestand te uploaden.",
  sessionExpired: "Je sessie is verlopen. Laad de pagina opnieuw en probeer het nog eens.",
  requestTooLarge: "De server heeft de upload geweigerd omdat die te groot is.",
  tooBusy: "De server is te druk. Probeer het later opnieuw.",
  linkExpired: "Deze link is verlopen. Laad de pagina opnieuw en probeer het nog eens.",
  serverError: "Er is een probleem met de server. Probeer het zo opnieuw.",
  invalidResponse:
    "De server gaf een onverwacht antwoord. Probeer het nog eens of laad de pagina opnieuw.",
  storageFull: "De opslag is vol. Neem contact op met de eigenaar van de site.",
  storageError: "De opslag heeft het bestand niet aangenomen. Probeer het zo opnieuw.",
  blocked: "De opslag staat geen uploads van deze site toe. Neem contact op met de beheerder.",
  stalled: "De upload is vastgelopen. Controleer je netwerk en probeer het opnieuw.",
  unknownError: "Er is iets misgegaan. Probeer het opnieuw.",
  unreadable: "Het bestand is gewijzigd of onleesbaar. Kies het opnieuw.",
  networkError: "De verbinding is mislukt. Controleer je netwerk en probeer het opnieuw.",
  needsReload: "Deze pagina is verouderd. Laad de pagina opnieuw en probeer het nog eens.",
  notSetUp: "Uploaden is op deze site niet goed ingesteld. Neem contact op met de beheerder.",
  fileNeeded: "Kies dit bestand opnieuw om verder te gaan.",
  fieldFile: "bestand",
  fieldName: "bestandsnaam",
  fieldSize: "bestandsgrootte",
  fieldType: "bestandstype",
  fieldHash: "controlesom",

  // Spoken by screen readers
  saidAdded: (p) => `${named(p)} toegevoegd.`,
  saidStarted: (p) => `${named(p)} ${plural(p, { one: "wordt", other: "worden" })} geüpload.`,
  saidCompleted: (p) => `${named(p)} geüpload.`,
  saidFailed: (p) => `Kon ${named(p)} niet uploaden. ${p.reason}`,
  saidRemoved: (p) => `${named(p)} verwijderd.`,
  saidRenamed: (p) => `Naam gewijzigd in ${p.name}.`,
  saidReplaced: (p) => `${named(p)} vervangen.`,
  saidMoved: (p) =>
    `${p.name} verplaatst naar positie ${number(p.position, p)} van ${number(p.count, p)}.`,

  // Picking
  choose: (p) => (p.multiple ? "Kies bestanden" : "Kies een bestand"),
  chooseFolder: "Kies een map",
  orDrop: "of sleep hierheen",
  dropHere: "Laat los om toe te voegen",
  dropRefused: "Dit bestandstype is niet toegestaan",
  limitCount: (p) => `maximaal ${counted(p)}`,
  limitSize: (p) => (p.multiple ? `${p.limit} per bestand` : `maximaal ${p.limit}`),
  limitTotal: (p) => `${p.limit} in totaal`,
  limitReached: "Limiet bereikt. Verwijder een bestand om een ander toe te voegen.",

  // A row's phase
  preparing: "Voorbereiden",
  waiting: "Klaar om te uploaden",
  queued: "In de wachtrij",
  sending: "Uploaden",
  confirming: "Afronden",
  checking: "Bestand controleren",
  retrying: "Opnieuw proberen",
  offline: "Wachten op verbinding",
  paused: "Gepauzeerd",
  added: "Toegevoegd",
  complete: "Geüpload",

  // List and Errors
  list: "Bestanden",
  progressOf: (p) => `${p.name} wordt geüpload`,
  remove: (p) => `${p.name} verwijderen`,
  retry: (p) => `${p.name} opnieuw proberen`,
  pause: (p) => `${p.name} pauzeren`,
  resume: (p) => `${p.name} hervatten`,
  downloadFile: (p) => `${p.name} downloaden`,
  replace: (p) => `${p.name} vervangen`,
  replacing: (p) => `Vervangt ${p.name}`,
  rename: (p) => `Naam van ${p.name} wijzigen`,
  newName: "Nieuwe naam",
  nameNeeded: "Voer een naam in.",
  reorder: (p) => `${p.name} verplaatsen`,
  reorderHint:
    "Sleep, gebruik de pijltoetsen, of druk hier en dan op de greep van een ander bestand.",
  chooseAgain: (p) => `${p.name} opnieuw kiezen`,
  errors: "Uploadproblemen",
  andMore: (p) => `en nog ${number(p.count, p)}`,
  dismiss: "Sluiten",

  // Summary
  summary: (p) => `${number(p.done, p)} van ${counted(p)} geüpload`,
  summaryAdded: (p) => `${number(p.done, p)} van ${number(p.count, p)} toegevoegd`,
  summaryFailed: (p) => `${number(p.count, p)} mislukt`,
  totalProgress: "Totale voortgang",
  speed: (p) => `${p.size}/s`,
  timeLeft: (p) => `nog ${p.time}`,
  start: "Uploaden",
  pauseAll: "Pauzeren",
  resumeAll: "Hervatten",
  clearAll: "Alles wissen",

  // Avatar and cropping
  choosePicture: "Kies een afbeelding",
  changePicture: "Afbeelding wijzigen",
  removePicture: "Afbeelding verwijderen",
  cropTitle: "Afbeelding bijsnijden",
  cropHint: "Sleep de afbeelding of verplaats die met de pijltoetsen.",
  cropPosition: (p) => `${number(p.position, p)} van ${number(p.count, p)}`,
  cropSkip: "Overslaan",
  cropCancelAll: "De rest annuleren",
  cropFirstFrame: "Alleen het eerste frame blijft bewaard.",
  zoom: "Zoom",
  cancel: "Annuleren",
  save: "Opslaan",

  // Why a form can't be submitted
  required: "Voeg een bestand toe.",
  fieldNeeded: (p) => `Vul de gegevens van ${p.name} in.`,
  stillUploading: "Wacht tot de upload klaar is.",
  stillPaused: "Hervat of verwijder de gepauzeerde upload.",
  stillFailed: "Probeer het mislukte bestand opnieuw of verwijder het.",

  // Composer
  messageLabel: "Bericht",
  messagePlaceholder: "Schrijf een bericht…",
  attach: "Bestanden bijvoegen",
  send: "Verzenden",
  sendWaiting: "Wordt verzonden zodra de uploads klaar zijn.",
  cancelSend: "Verzenden annuleren",
  sendFailed: "Het bericht is niet verzonden. Probeer het opnieuw.",
  sendInterrupted: "Het verzenden is onderbroken. Controleer of het bericht is aangekomen.",
  sendPending: "Een eerder bericht wordt verzonden zodra de uploads klaar zijn.",
  sendElsewhere: "Ergens anders geschreven en kan alleen daarheen worden verzonden.",
  sendCancelled: "Het verzenden is geannuleerd.",
  sendAgain: "Opnieuw verzenden",
  discard: "Weggooien",
  stop: "Stoppen",

  // Tray
  tray: "Uploads",
  trayUploading: (p) => `${counted(p)} uploaden`,
  trayComplete: (p) => `${counted(p)} geüpload`,
  trayFailed: (p) => `${counted(p)} niet geüpload`,
  trayDetails: "Details",
  cancelAll: "Alles annuleren",
  close: "Sluiten",

  // Table
  sortBy: "Sorteren op",
  columnName: "Naam",
  columnSize: "Grootte",
  columnStatus: "Status",
  columnActions: "Acties",
  retryFailed: (p) => `${number(p.count, p)} mislukte opnieuw proberen`,

  // Gallery and cover
  galleryHint: "Sleep om de volgorde te wijzigen. De eerste foto is de omslag.",
  cover: "Omslag",
  makeCover: (p) => `${p.name} als omslag gebruiken`,
  altText: "Alt-tekst",
  altTextOf: (p) => `Alt-tekst voor ${p.name}`,
  addCover: "Omslag toevoegen",
  changeCover: "Omslag wijzigen",
  removeCover: "Omslag verwijderen",

  // Viewer
  previousFile: "Vorig bestand",
  nextFile: "Volgend bestand",
  filePosition: (p) => `${number(p.position, p)} van ${number(p.count, p)}`,
  download: "Downloaden",
  openInTab: "Openen in nieuw tabblad",
  textCut: "Alleen het begin van dit bestand wordt getoond.",
  noPreview: "Dit bestand kan hier niet worden getoond.",

  // Checklist and camera
  requiredMark: "Verplicht",
  takePhoto: "Foto maken",
  recordAudio: "Geluid opnemen",
  recordVideo: "Video opnemen",
  record: "Opnemen",
  switchCamera: "Van camera wisselen",
  tryAgain: "Opnieuw proberen",
  add: "Toevoegen",
  recordingFull: "De opname is gestopt bij de maximale grootte.",
  deviceRefused:
    "De toegang is geweigerd. Sta die toe in de browserinstellingen of kies een bestand.",
  deviceMissing: "Er is geen camera of microfoon beschikbaar. Kies een bestand.",
  deviceInsecure: "Deze pagina is niet beveiligd en kan dus niet opnemen. Kies een bestand.",

  // Library
  library: "Je bestanden",
  search: "Zoeken",
  noFiles: "Geen bestanden gevonden.",
  loading: "Laden…",
  loadFailed: "De bestanden konden niet worden geladen.",
  addCount: (p) => `${counted(p)} toevoegen`,
}

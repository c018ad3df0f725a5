import type { AllMessages, Count, Files } from "@/lib/upload/messages"
import { counting } from "./counting"

const { number, plural } = counting("pt-BR")
const counted = (p: Count) =>
  plural(p, { one: "# arquivo", many: "# de arquivos", other: "# arquivos" })
const named = (p: Files) => (p.count === 1 ? p.name : counted(p))
const families: Record<string, string> = {
  image: "imagens",
  video: "vídeos",
  audio: "arquivos de áudio",
  text: "arquivos de texto",
}

/** Model-translated, and not reviewed by a native speaker. Use it with `locale: "pt-BR"`. */
export const uploadLocalePtBR: AllMessages = {
  // Refused picks
  typeFamily: (p) => families[p.family] ?? `arquivos ${p.family}`,
  invalidType: (p) => `${p.name} não é de um tipo aceito; escolha ${p.types}.`,
  invalidTypeReason: (p) => `Tipo não aceito; escolha ${p.types}.`,
  tooLarge: (p) => `${p.name} tem ${p.size}; o limite é ${p.limit}.`,
  tooLargeReason: (p) => `Grande demais; o limite é ${p.limit}.`,
  tooMany: (p) =>
    `${p.name} não foi adicionado; o limite é de ${counted({ ...p, count: p.limit })}.`,
  tooManyReason: (p) => `Não adicionado; o limite é de ${counted({ ...p, count: p.limit })}.`,
  duplicate: (p) =>
    p.name === p.original
      ? `${p.name} já foi adicionado.`
      : `${p.name} é uma cópia de ${p.original}.`,
  duplicateReason: "Já adicionado.",
  notPrepared: "Não foi possível preparar o arquivo para envio.",
  packageRefused: "Não pode ser adicionado como está. Compacte-o e adicione o arquivo ZIP.",
  notAFile:
    "Isso é um link, não um arquivo. Salve-o primeiro no seu dispositivo e depois adicione-o.",
  emptyFolder: "Essa pasta não tem arquivos.",
  totalTooLarge: (p) =>
    `${p.name} não foi adicionado; o limite para todos os arquivos juntos é ${p.limit}.`,
  totalTooLargeReason: (p) =>
    `Não adicionado; o limite para todos os arquivos juntos é ${p.limit}.`,
  cropUnopened: "Não é possível abrir esta imagem para recortá-la. Você pode enviá-la sem recorte.",
  imageDamaged: "A imagem está danificada ou em um formato que não pode ser aberto.",
  imageTooLarge: "A imagem é grande demais para ser editada neste navegador.",
  canvasBlocked:
    "As configurações de privacidade deste navegador impedem a edição de imagens aqui.",
  locationNotRemoved:
    "Não foi possível remover a localização da imagem, por isso ela não foi adicionada.",

  // Failed uploads
  refused: "O servidor recusou este arquivo.",
  unauthorized: "Você está desconectado. Entre e tente novamente.",
  forbidden: "Você não tem permissão para enviar este arquivo.",
  sessionExpired: "Sua sessão expirou. Recarregue a página e tente novamente.",
  requestTooLarge: "O servidor recusou o envio por ser grande demais.",
  tooBusy: "O servidor está muito ocupado. Tente novamente mais tarde.",
  linkExpired: "Este link expirou. Recarregue a página e tente novamente.",
  serverError: "O servidor teve um problema. Tente novamente em instantes.",
  invalidResponse:
    "O servidor enviou uma resposta inesperada. Tente novamente ou recarregue a página.",
  storageFull: "O armazenamento está cheio. Entre em contato com o responsável pelo site.",
  storageError: "O armazenamento não aceitou o arquivo. Tente novamente em instantes.",
  blocked: "O armazenamento não permite envios deste site. Fale com o responsável pelo site.",
  stalled: "O envio parou. Verifique sua rede e tente novamente.",
  unknownError: "Algo deu errado. Tente novamente.",
  unreadable: "O arquivo mudou ou não pode ser lido. Escolha-o de novo.",
  networkError: "A conexão falhou. Verifique sua rede e tente novamente.",
  needsReload: "Esta página está desatualizada. Recarregue-a e tente novamente.",
  notSetUp: "Os envios não estão configurados corretamente neste site. Fale com o responsável.",
  fileNeeded: "Escolha este arquivo de novo para continuar.",
  fieldFile: "arquivo",
  fieldName: "nome do arquivo",
  fieldSize: "tamanho do arquivo",
  fieldType: "tipo de arquivo",
  fieldHash: "soma de verificação",

  // Spoken by screen readers
  saidAdded: (p) => `${named(p)} ${plural(p, { one: "adicionado", other: "adicionados" })}.`,
  saidStarted: (p) => `Enviando ${named(p)}.`,
  saidCompleted: (p) => `${named(p)} ${plural(p, { one: "enviado", other: "enviados" })}.`,
  saidFailed: (p) => `Não foi possível enviar ${named(p)}. ${p.reason}`,
  saidRemoved: (p) => `${named(p)} ${plural(p, { one: "removido", other: "removidos" })}.`,
  saidRenamed: (p) => `Renomeado para ${p.name}.`,
  saidReplaced: (p) => `Substituído: ${named(p)}.`,
  saidMoved: (p) =>
    `${p.name} movido para a posição ${number(p.position, p)} de ${number(p.count, p)}.`,

  // Picking
  choose: (p) => (p.multiple ? "Escolha arquivos" : "Escolha um arquivo"),
  chooseFolder: "Escolha uma pasta",
  orDrop: "ou arraste e solte",
  dropHere: "Solte para adicionar",
  dropRefused: "Este tipo de arquivo não é aceito",
  limitCount: (p) => `até ${counted(p)}`,
  limitSize: (p) => (p.multiple ? `${p.limit} cada` : `até ${p.limit}`),
  limitTotal: (p) => `${p.limit} no total`,
  limitReached: "Limite atingido. Remova um arquivo para adicionar outro.",

  // A row's phase
  preparing: "Preparando",
  waiting: "Pronto para enviar",
  queued: "Na fila",
  sending: "Enviando",
  confirming: "Finalizando",
  checking: "Verificando o arquivo",
  retrying: "Tentando de novo",
  offline: "Aguardando conexão",
  paused: "Pausado",
  added: "Adicionado",
  complete: "Enviado",

  // List and Errors
  list: "Arquivos",
  progressOf: (p) => `Enviando ${p.name}`,
  remove: (p) => `Remover ${p.name}`,
  retry: (p) => `Reenviar ${p.name}`,
  pause: (p) => `Pausar ${p.name}`,
  resume: (p) => `Retomar ${p.name}`,
  downloadFile: (p) => `Baixar ${p.name}`,
  replace: (p) => `Substituir ${p.name}`,
  replacing: (p) => `Substitui ${p.name}`,
  rename: (p) => `Renomear ${p.name}`,
  newName: "Novo nome",
  nameNeeded: "Digite um nome.",
  reorder: (p) => `Reordenar ${p.name}`,
  reorderHint: "Arraste, use as setas ou pressione aqui e depois na alça de outro arquivo.",
  chooseAgain: (p) => `Escolher ${p.name} de novo`,
  errors: "Problemas no envio",
  andMore: (p) => `e mais ${number(p.count, p)}`,
  dismiss: "Fechar",

  // Summary
  summary: (p) =>
    `${number(p.done, p)} de ${counted(p)} ${plural(p, { one: "enviado", other: "enviados" })}`,
  summaryAdded: (p) => `Adicionados: ${number(p.done, p)} de ${number(p.count, p)}`,
  summaryFailed: (p) => `${number(p.count, p)} com falha`,
  totalProgress: "Progresso total",
  speed: (p) => `${p.size}/s`,
  timeLeft: (p) => `Tempo restante: ${p.time}`,
  start: "Enviar",
  pauseAll: "Pausar",
  resumeAll: "Retomar",
  clearAll: "Remover tudo",

  // Avatar and cropping
  choosePicture: "Escolha uma imagem",
  changePicture: "Trocar imagem",
  removePicture: "Remover imagem",
  cropTitle: "Recortar imagem",
  cropHint: "Arraste a imagem ou mova-a com as setas.",
  cropPosition: (p) => `${number(p.position, p)} de ${number(p.count, p)}`,
  cropSkip: "Pular",
  cropCancelAll: "Cancelar o resto",
  cropFirstFrame: "Só o primeiro quadro é mantido.",
  zoom: "Zoom",
  cancel: "Cancelar",
  save: "Salvar",

  // Why a form can't be submitted
  required: "Adicione um arquivo.",
  fieldNeeded: (p) => `Preencha os dados de ${p.name}.`,
  stillUploading: "Aguarde o envio terminar.",
  stillPaused: "Retome ou remova o envio pausado.",
  stillFailed: "Reenvie ou remova o arquivo que falhou.",

  // Composer
  messageLabel: "Mensagem",
  messagePlaceholder: "Escreva uma mensagem…",
  attach: "Anexar arquivos",
  send: "Enviar",
  sendWaiting: "Será enviada quando os anexos terminarem.",
  cancelSend: "Cancelar envio",
  sendFailed: "A mensagem não foi enviada. Tente novamente.",
  sendInterrupted: "O envio foi interrompido. Verifique se a mensagem chegou.",
  sendPending: "Uma mensagem anterior será enviada quando os anexos terminarem.",
  sendElsewhere: "Escrita em outro lugar, só pode ser enviada para lá.",
  sendCancelled: "O envio foi cancelado.",
  sendAgain: "Enviar de novo",
  discard: "Descartar",
  stop: "Parar",

  // Tray
  tray: "Envios",
  trayUploading: (p) => `Enviando ${counted(p)}`,
  trayComplete: (p) => `${counted(p)} ${plural(p, { one: "enviado", other: "enviados" })}`,
  trayFailed: (p) => `${counted(p)} não ${plural(p, { one: "enviado", other: "enviados" })}`,
  trayDetails: "Detalhes",
  cancelAll: "Cancelar tudo",
  close: "Fechar",

  // Table
  sortBy: "Ordenar por",
  columnName: "Nome",
  columnSize: "Tamanho",
  columnStatus: "Situação",
  columnActions: "Ações",
  retryFailed: (p) => `Reenviar ${number(p.count, p)} com falha`,

  // Gallery and cover
  galleryHint: "Arraste para reordenar. A primeira foto é a capa.",
  cover: "Capa",
  makeCover: (p) => `Usar ${p.name} como capa`,
  altText: "Texto alternativo",
  altTextOf: (p) => `Texto alternativo de ${p.name}`,
  addCover: "Adicionar capa",
  changeCover: "Trocar capa",
  removeCover: "Remover capa",

  // Viewer
  previousFile: "Arquivo anterior",
  nextFile: "Próximo arquivo",
  filePosition: (p) => `${number(p.position, p)} de ${number(p.count, p)}`,
  download: "Baixar",
  openInTab: "Abrir em nova aba",
  textCut: "Só o início deste arquivo é exibido.",
  noPreview: "Este arquivo não pode ser exibido aqui.",

  // Checklist and camera
  requiredMark: "Obrigatório",
  takePhoto: "Tirar uma foto",
  recordAudio: "Gravar áudio",
  recordVideo: "Gravar um vídeo",
  record: "Gravar",
  switchCamera: "Trocar de câmera",
  tryAgain: "Tentar novamente",
  add: "Adicionar",
  recordingFull: "A gravação parou no limite de tamanho.",
  deviceRefused:
    "O acesso foi negado. Permita-o nas configurações do navegador ou escolha um arquivo.",
  deviceMissing: "Não foi possível usar nenhuma câmera ou microfone. Escolha um arquivo.",
  deviceInsecure: "Esta página não é segura, por isso não pode gravar. Escolha um arquivo.",

  // Library
  library: "Seus arquivos",
  search: "Pesquisar",
  noFiles: "Nenhum arquivo encontrado.",
  loading: "Carregando…",
  loadFailed: "Não foi possível carregar os arquivos.",
  addCount: (p) => `Adicionar ${counted(p)}`,
}
